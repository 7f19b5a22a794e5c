// The options about files, CSP and fragments, and their checks.
import { existsSync } from 'node:fs'
import type { FastifyRequest } from 'fastify'
import { boolean, callback, folder, matching, oneOf, recordOf, shape } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { holds, isFolder, realPath, toPath } from '../support/paths.js'
import { isThenable } from '../support/promises.js'
import type { Folder, Mount } from './folder.js'
import { isPublicPath } from './urls.js'

/** One nonce for scripts and styles, or one for each. */
export type Nonce = string | { script?: string | undefined, style?: string | undefined }

export interface FileOptions {
  /** The folder in which a local URL such as `/js/a.js` names a file. Without it, URLs print as they are written. */
  root?: string | URL
  /** Files and folders from elsewhere, such as an npm package, by the URL at which they count as lying in `root`. */
  mounts?: Record<string, string | URL>
  /** Where the files are served, below the Fastify prefix. The default is `'/_assets/'`. */
  prefix?: string
  /** Where a URL has its hash: `a-HASH.js` (the default) or `a.js?v=HASH`. */
  fingerprint?: 'path' | 'query'
  /** A CDN's origin, printed in front of the prefix. */
  baseUrl?: string
  /** Gives scripts and style sheets an `integrity` attribute. */
  integrity?: boolean
  /** In production, each file is also written here. Those of earlier builds are still served from it. */
  outDir?: string | URL
  /** Folders that lie over `root`, one for each tenant. */
  themes?: {
    roots: Record<string, string | URL>
    /** Gives a name in `roots`. Anything else means `root` alone. */
    select: (request: FastifyRequest) => string | null | undefined
  }
  /** The request's CSP nonce. Where it gives none, `reply.cspNonce` of @fastify/helmet counts. */
  nonce?: (request: FastifyRequest) => Nonce | null | undefined
  /** Gives each page the loader, with which a fragment brings only the assets that the page lacks. */
  fragments?: boolean
  /** With `fragments`, lets server-sent events bring their assets. */
  serverEvents?: boolean
  /** With `false`, `name.css` and `name.client.js` beside the app's templates are not added to pages. */
  clientCode?: boolean
}

const PREFIX = /^\/?(?:(?!\.+(?:\/|$))[\w.~@-]+(?:\/|$))+$/
const ORIGIN = /^(?:https?:)?\/\/[\w[][\w.:[\]~%@/-]*$/

export const FILE_OPTIONS = {
  root: folder,
  mounts: recordOf(folder),
  prefix: matching('a path such as "/_assets/"', PREFIX),
  fingerprint: oneOf('path', 'query'),
  baseUrl: matching('an origin such as "https://cdn.example.org"', ORIGIN),
  integrity: boolean,
  outDir: folder,
  themes: shape({ roots: recordOf(folder), select: callback }, ['roots', 'select']),
  nonce: callback,
  fragments: boolean,
  serverEvents: boolean,
  clientCode: boolean
}

/** The path of a folder of public files, which must exist and must not be written to. */
export function publicFolder (given: string | URL, option: string, outDir: string | undefined): string {
  const path = toPath(given)
  if (!isFolder(path)) {
    const problem = `The option \`${option}\` is ${path}, and there is no such folder.`
    throw fault('FST_TH_OPTION', problem, 'Create it, or correct the path.')
  }

  if (outDir !== undefined && holds(realPath(outDir), realPath(path))) {
    const problem = `The option \`assets.outDir\` is or holds \`${option}\`.`
    throw fault('FST_TH_OPTION', problem, 'Give it a folder of its own.')
  }

  return path
}

/** The mounts, by their path in the root. */
export function readMounts (
  { root, mounts = {} }: FileOptions,
  openFolder: (given: string, option: string) => Folder
): Map<string, Mount> {
  const byPath = new Map<string, Mount>()

  for (const [url, given] of Object.entries(mounts)) {
    const option = `assets.mounts.${url}`
    const path = url.normalize().replace(/^\/|\/$/g, '')
    const location = toPath(given)

    if (root === undefined) {
      const problem = 'The option `assets.mounts` is given without `assets.root`.'
      throw fault('FST_TH_OPTION', problem, 'Give that too; the folder may be empty.')
    }
    if (!url.startsWith('/') || !isPublicPath(path)) {
      const problem = `The key of the option \`${option}\` is no local URL.`
      throw fault('FST_TH_OPTION', problem, 'Write it as "/vendor/name".')
    }
    if (!existsSync(location)) {
      const problem = `The option \`${option}\` is ${location}, and nothing is there.`
      throw fault('FST_TH_OPTION', problem, 'Correct the path, or install the package.')
    }

    byPath.set(path, isFolder(location) ? openFolder(location, option) : realPath(location))
  }

  return byPath
}

/** Gives back what an option's function gave, unless that is a promise. */
export function synchronous<T> (value: T, option: string): T {
  if (!isThenable(value)) return value

  // Nobody will await it now, and a rejection that is not seen would end the process.
  value.then(undefined, () => {})
  throw fault(
    'FST_TH_OPTION',
    `The option \`${option}\` gave a promise.`,
    'Look the value up in an `onRequest` hook, and read it from the request here.'
  )
}
