// The editor's settings under `tagHelpers`.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { isRecord, show } from '../../support/checks.js'
import { didYouMean } from '../../support/suggest.js'

export const SECTION = 'tagHelpers'

/** All paths are absolute. */
export interface Settings {
  /** The folder that the editor has open. */
  readonly folder: string
  readonly app?: string | undefined
  readonly roots: string[]
  readonly project?: string | undefined
  readonly ext?: string | undefined
  readonly components?: string | undefined
  readonly prefix?: string | undefined
}

const NAMES = ['app', 'roots', 'project', 'ext', 'components', 'prefix']

/** A setting that is wrong is left out, and `warn` is told why. */
export function readSettings (given: unknown, folder: string, warn: (message: string) => void): Settings {
  const values = isRecord(given) ? given : {}

  function text (name: string, value = values[name]): string | undefined {
    // Editors give an empty text or null for what is not set.
    if (typeof value === 'string' || value === null || value === undefined) return value || undefined

    warn(`The setting \`${SECTION}.${name}\` has ${show(value)}. Give it text.`)
    return undefined
  }

  function path (name: string, value = values[name]): string | undefined {
    const written = text(name, value)
    if (written === undefined) return undefined
    if (existsSync(resolve(folder, written))) return resolve(folder, written)

    warn(`The setting \`${SECTION}.${name}\` names ${written}, which does not exist. Give a path from ${folder}.`)
    return undefined
  }

  for (const name of Object.keys(values)) {
    // `trace` is the client's own.
    if (NAMES.includes(name) || name === 'trace') continue
    warn(`There is no setting \`${SECTION}.${name}\`. ${didYouMean(name, NAMES, `Use: ${NAMES.join(', ')}.`)}`)
  }

  return {
    folder,
    app: path('app'),
    roots: [values.roots].flat().flatMap(root => path('roots', root) ?? []),
    project: path('project'),
    ext: text('ext')?.replace(/^\./, ''),
    components: text('components'),
    prefix: text('prefix')
  }
}
