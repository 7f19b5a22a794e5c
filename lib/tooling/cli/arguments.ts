// What the command line asks for.
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { show } from '../../support/checks.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'

export const HELP = `Usage: tag-helpers <command> [folder...] [options]

Commands:
  check        List all that is wrong in the templates
  html-data    Print tags and components as VS Code's HTML custom data

The folders are the template roots, in the app's order.

Options:
  --app <file>          A module whose default export builds the app. It gives the
                        roots and options, and all that the app registers
  --json                check: print the problems as a JSON list
  --ext <extension>     Without --app: the plugin's viewExt (default: njk)
  --components <dir>    Without --app: its components.dir (default: components)
  --prefix <prefix>     Without --app: its components.prefix (default: x-)
  -h, --help            Show this text
  -v, --version         Show the version

Examples:
  tag-helpers check views
  tag-helpers check --app ./app.js
  tag-helpers html-data views > tags.html-data.json

Exit status: 0 clean, 1 problems, 2 wrong use.
`

const COMMANDS = ['check', 'html-data'] as const
const OPTIONS = {
  app: { type: 'string' },
  json: { type: 'boolean' },
  ext: { type: 'string' },
  components: { type: 'string' },
  prefix: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' }
} as const
const SEE_HELP = 'See `tag-helpers --help`.'

export interface Job {
  command: typeof COMMANDS[number]
  /** Absolute, like `app`. */
  folders: string[]
  app: string | undefined
  json: boolean
  ext: string | undefined
  components: string | undefined
  prefix: string | undefined
}

export function usage (problem: string, fix = SEE_HELP, cause?: unknown): TagHelpersError {
  return fault('FST_TH_USAGE', problem, fix, cause)
}

export function readArguments (args: string[]): Job | 'help' | 'version' {
  // Node's strict mode would find these faults too, but could not say what was meant.
  const { values, positionals: [command, ...folders], tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true })
  if (values.help !== undefined || command === 'help') return 'help'
  if (values.version !== undefined) return 'version'
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const { name, rawName, value, inlineValue } = token
    if (!Object.hasOwn(OPTIONS, name)) throw usage(`There is no option ${rawName}.`, didYouMean(rawName, Object.keys(OPTIONS).map(known => `--${known}`), SEE_HELP))
    const takesValue = OPTIONS[name as keyof typeof OPTIONS].type === 'string'
    if (takesValue && (!value || (!inlineValue && value.startsWith('-')))) throw usage(`${rawName} has no value.`)
    if (!takesValue && value !== undefined) throw usage(`${rawName} takes no value.`)
  }
  if (command === undefined) throw usage('No command is given.', `Use \`check\` or \`html-data\`. ${SEE_HELP}`)
  if (!COMMANDS.includes(command as never)) throw usage(`There is no command ${show(command)}.`, didYouMean(command, COMMANDS, SEE_HELP))
  const { app, ext, components, prefix } = values as Record<string, string | undefined>
  if (app === undefined && folders.length === 0) throw usage('No folder is given.', `Name the templates, as in \`tag-helpers ${command} views\`, or give --app.`)
  const needless = app === undefined ? undefined : ['ext', 'components', 'prefix'].find(name => name in values)
  if (needless !== undefined) throw usage(`--${needless} does not go with --app.`, 'Leave it out: the app\'s own options count.')
  return {
    command: command as Job['command'],
    folders: folders.map(folder => existing(folder, 'folder')),
    app: app === undefined ? undefined : existing(app, 'file'),
    json: values.json === true,
    ext: ext?.replace(/^\./, ''),
    components,
    prefix
  }
}

function existing (path: string, kind: 'file' | 'folder'): string {
  const fix = kind === 'folder' ? 'Give the folder of the templates.' : 'Give --app the module whose default export builds the app.'
  let isFolder: boolean
  try {
    isFolder = statSync(path).isDirectory()
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    throw usage(code === 'ENOENT' ? `The ${kind} ${path} does not exist.` : `The ${kind} ${path} cannot be read (${code}).`, fix)
  }
  if (isFolder !== (kind === 'folder')) throw usage(`${path} is not a ${kind}.`, fix)
  return resolve(path)
}
