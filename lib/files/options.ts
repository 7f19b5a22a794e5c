// The options about files, CSP and fragments, and their checks.
import { existsSync } from 'node:fs'
import type { FastifyRequest } from 'fastify'
import { boolean, callback, folder, oneOf, recordOf, rule, shape } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isFolder, isInside, toPath, realPath } from '../support/paths.js'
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
}

export const FILE_OPTIONS = {
  root: folder,
  mounts: recordOf(folder),
  prefix: rule('a path such as "/_assets/"', value => typeof value === 'string' && /^\/?(?:(?!\.+(?:\/|$))[\w.~@-]+(?:\/|$))+$/.test(value)),
  fingerprint: oneOf('path', 'query'),
  baseUrl: rule('an origin such as "https://cdn.example.org"', value => typeof value === 'string' && /^(?:https?:)?\/\/[\w[][\w.:[\]~%@/-]*$/.test(value)),
  integrity: boolean,
  outDir: folder,
  themes: shape({ roots: recordOf(folder), select: callback }, ['roots', 'select']),
  nonce: callback,
  fragments: boolean
}

/** The path of a folder of public files, which must exist and must not be written to. */
export function publicFolder (given: string | URL, option: string, outDir: string | undefined): string {
  const path = toPath(given)
  if (!isFolder(path)) throw fault('FST_TH_OPTION', `The option \`${option}\` is ${path}, and there is no such folder.`, 'Create it, or correct the path.')
  if (outDir !== undefined && (realPath(outDir) === realPath(path) || isInside(realPath(outDir), realPath(path)))) {
    throw fault('FST_TH_OPTION', `The option \`assets.outDir\` is or holds \`${option}\`.`, 'Give it a folder of its own.')
  }
  return path
}

export function readMounts ({ root, mounts = {} }: FileOptions, open: (given: string, option: string) => Folder): Map<string, Mount> {
  return new Map(Object.entries(mounts).map(([url, given]) => {
    const option = `assets.mounts.${url}`
    const at = url.normalize().replace(/^\/|\/$/g, '')
    const path = toPath(given)
    if (root === undefined) throw fault('FST_TH_OPTION', 'The option `assets.mounts` is given without `assets.root`.', 'Give that too; the folder may be empty.')
    if (!url.startsWith('/') || !isPublicPath(at)) throw fault('FST_TH_OPTION', `The key of the option \`${option}\` is no local URL.`, 'Write it as "/vendor/name".')
    if (!existsSync(path)) throw fault('FST_TH_OPTION', `The option \`${option}\` is ${path}, and nothing is there.`, 'Correct the path, or install the package.')
    return [at, isFolder(path) ? open(path, option) : realPath(path)]
  }))
}
