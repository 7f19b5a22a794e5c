// What the command line asks for.
import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { show } from '../../support/checks.js'
import { fault, reasonOf, type TagHelpersError } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'

export const HELP = `Usage: tag-helpers <command> [folder...] [options]

Commands:
  check        List all that is wrong in the templates
  html-data    Print tags and components as VS Code's HTML custom data
  lsp          Run the language server for an editor, on stdin and stdout

The folders are the template roots, in the app's order.

Options:
  --app <file>          A module whose default export builds the app. It gives the
                        roots and options, and all that the app registers. It may be TypeScript
  --strict              check: also check variables against the types of the app's data
  --project <path>      With --strict or --app: the tsconfig.json (default: the nearest)
  --json                check: print the problems as a JSON list
  --ext <extension>     Without --app: the plugin's viewExt (default: njk)
  --components <dir>    Without --app: its components.dir (default: components)
  --prefix <prefix>     Without --app: its components.prefix (default: x-)
  --stdio               lsp: what editors pass; there is no other way to connect
  -h, --help            Show this text
  -v, --version         Show the version

Examples:
  tag-helpers check views
  tag-helpers check --app ./app.js
  tag-helpers check --strict --app ./src/app.ts
  tag-helpers html-data views > tags.html-data.json

Exit status: 0 clean, 1 problems, 2 wrong use.
`

const COMMANDS = ['check', 'html-data'] as const
const OPTIONS: Record<string, { type: 'string' | 'boolean', short?: string }> = {
  app: { type: 'string' },
  strict: { type: 'boolean' },
  project: { type: 'string' },
  json: { type: 'boolean' },
  ext: { type: 'string' },
  components: { type: 'string' },
  prefix: { type: 'string' },
  stdio: { type: 'boolean' },
  // VS Code's client adds this, and the protocol's library reads it.
  clientProcessId: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' }
}
/** The options that stand for the plugin's own. */
const PLUGIN_OPTIONS = ['ext', 'components', 'prefix']
const LSP_OPTIONS = ['stdio', 'clientProcessId']
const SEE_HELP = 'See `tag-helpers --help`.'

export interface Job {
  command: typeof COMMANDS[number]
  /** Absolute, like `app`. */
  folders: string[]
  app: string | undefined
  strict: boolean
  /** A tsconfig.json or jsconfig.json, or its folder. */
  project: string | undefined
  json: boolean
  ext: string | undefined
  components: string | undefined
  prefix: string | undefined
}

export interface AppJob extends Job {
  app: string
}

/** An option as the command line has it. */
interface WrittenOption {
  name: string
  rawName: string
  value?: string | undefined
  inlineValue?: boolean | undefined
}

export function usage (problem: string, fix = SEE_HELP, cause?: unknown): TagHelpersError {
  return fault('FST_TH_USAGE', problem, fix, cause)
}

export function readArguments (args: string[]): Job | 'help' | 'version' | 'lsp' {
  // Node's strict mode would find these faults too, but could not say what was meant.
  const { values, positionals, tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true })
  const [written, ...folders] = positionals
  if (values.help !== undefined || written === 'help') return 'help'
  if (values.version !== undefined) return 'version'

  for (const token of tokens) {
    if (token.kind === 'option') checkOption(token)
  }
  if (written === 'lsp') return readLsp(Object.keys(values), folders)

  const command = readCommand(written)
  refuseMisplaced(command, values)

  const app = asText(values.app)
  const project = asText(values.project)
  if (app === undefined && folders.length === 0) {
    throw usage('No folder is given.', `Name the templates, as in \`tag-helpers ${command} views\`, or give --app.`)
  }

  const pluginOption = PLUGIN_OPTIONS.find(name => name in values)
  if (app !== undefined && pluginOption !== undefined) {
    throw usage(`--${pluginOption} does not go with --app.`, 'Leave it out: the app\'s own options count.')
  }

  return {
    command,
    folders: folders.map(folder => existing(folder, 'folder')),
    app: app === undefined ? undefined : existing(app, 'file'),
    strict: values.strict === true,
    project: project === undefined ? undefined : existingProject(project),
    json: values.json === true,
    ext: asText(values.ext)?.replace(/^\./, ''),
    components: asText(values.components),
    prefix: asText(values.prefix)
  }
}

function readLsp (options: string[], folders: string[]): 'lsp' {
  const other = options.find(name => !LSP_OPTIONS.includes(name))
  if (other === undefined && folders.length === 0) return 'lsp'

  const what = other === undefined ? 'folder' : `--${other}`
  throw usage(`lsp takes no ${what}.`, 'Give it in the editor\'s settings, under `tagHelpers`.')
}

function refuseMisplaced (command: Job['command'], values: object): void {
  const foreign = command === 'check' ? LSP_OPTIONS : [...LSP_OPTIONS, 'strict']
  const misplaced = foreign.find(name => name in values)
  if (misplaced !== undefined) throw usage(`--${misplaced} does not go with ${command}.`, 'Leave it out.')

  const isProjectUnused = 'project' in values && !('strict' in values) && !('app' in values)
  if (isProjectUnused) throw usage('--project does nothing without --strict.', 'Add --strict.')
}

function checkOption ({ name, rawName, value, inlineValue }: WrittenOption): void {
  if (!Object.hasOwn(OPTIONS, name)) {
    const known = Object.keys(OPTIONS).map(option => `--${option}`)
    throw usage(`There is no option ${rawName}.`, didYouMean(rawName, known, SEE_HELP))
  }

  if (OPTIONS[name]?.type === 'boolean') {
    if (value !== undefined) throw usage(`${rawName} takes no value.`)
    return
  }

  const tookNextOption = !inlineValue && value?.startsWith('-')
  if (!value || tookNextOption) throw usage(`${rawName} has no value.`)
}

function readCommand (written: string | undefined): Job['command'] {
  if (written === undefined) throw usage('No command is given.', `Use \`check\` or \`html-data\`. ${SEE_HELP}`)

  const command = COMMANDS.find(known => known === written)
  if (command !== undefined) return command
  throw usage(`There is no command ${show(written)}.`, didYouMean(written, [...COMMANDS, 'lsp'], SEE_HELP))
}

function asText (value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}

function existingProject (path: string): string {
  if (existsSync(path)) return resolve(path)
  throw usage(`The project ${path} does not exist.`, 'Give --project a tsconfig.json or jsconfig.json, or its folder.')
}

/** The absolute path of a file or a folder that must be there. */
function existing (path: string, kind: 'file' | 'folder'): string {
  const wantsFolder = kind === 'folder'
  const fix = wantsFolder
    ? 'Give the folder of the templates.'
    : 'Give --app the module whose default export builds the app.'

  let isFolder: boolean
  try {
    isFolder = statSync(path).isDirectory()
  } catch (error) {
    const reason = reasonOf(error)
    const what = reason === 'ENOENT' ? 'does not exist' : `cannot be read (${reason})`
    throw usage(`The ${kind} ${path} ${what}.`, fix)
  }

  if (isFolder !== wantsFolder) throw usage(`${path} is not a ${kind}.`, fix)
  return resolve(path)
}
