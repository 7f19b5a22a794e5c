// The way from a URL to a file's path, and from a path and a hash to a URL.
import { posix } from 'node:path'
import { HASH_LENGTH } from './file.js'

export interface Version {
  readonly path: string
  readonly hash: string
}

/** A local URL, taken apart. */
export interface Target {
  readonly path: string
  /** Its `?` and `#` parts, as written. */
  readonly suffix: string
}

const HASH = `[0-9a-f]{${HASH_LENGTH}}`
const WHOLE_HASH = new RegExp(`^${HASH}$`)
const HASH_IN_NAME = new RegExp(`-(${HASH})(\\.[^./]*)?$`)
const ELSEWHERE = /^(?:[a-z][a-z\d+.-]*:|[/\\]{2}|[?#]|$)/i

export class Urls {
  /** What stands before a file's path. */
  readonly base: string

  /** `origin` is that of a CDN, or empty. `path` has a slash at each end. */
  constructor (origin: string, private readonly path: string, readonly inQuery: boolean) {
    this.base = origin + path
  }

  /** The same URLs at the app itself, and not at its CDN. */
  withoutOrigin (): Urls {
    return new Urls('', this.path, this.inQuery)
  }

  plain (path: string): string {
    return this.base + encodePath(path)
  }

  hashed (file: Version, suffix = ''): string {
    if (!this.inQuery) return this.plain(hashedPath(file)) + suffix

    // The hash opens the query, so a query that was written joins it, and an empty one goes.
    const rest = suffix.replace(/^\?(?=#|$)/, '').replace(/^\?/, '&')
    return `${this.plain(file.path)}?v=${file.hash}${rest}`
  }

  /** Such a URL may be one that was printed before. Yet the root can have a folder with the name of the prefix. */
  isBelowBase (url: string): boolean {
    return url.startsWith(this.base)
  }

  /** The file that a URL names, if it is local. A relative one counts only in a file, whose path is `from`. */
  target (url: string, from?: string): Target | undefined {
    if (isElsewhere(url)) return undefined
    if (from === undefined && !url.startsWith('/')) return undefined

    const { path, suffix } = splitUrl(url)
    const isAbsolute = from === undefined || path.startsWith('/')
    const folder = isAbsolute ? '' : posix.dirname(from)

    // Joined to a slash, `..` cannot lead out of the root.
    const absolute = posix.join('/', folder, path)
    return { path: absolute.slice(1).normalize(), suffix }
  }
}

/** Whether a URL names another origin, data, or the document itself. */
export function isElsewhere (url: string): boolean {
  return ELSEWHERE.test(url)
}

export function splitUrl (url: string): Target {
  const end = url.search(/[?#]|$/)
  return { path: decodePath(url.slice(0, end)), suffix: url.slice(end) }
}

/** `js/a.js` becomes `js/a-HASH.js`. */
export function hashedPath ({ path, hash }: Version): string {
  const end = path.length - posix.extname(path).length
  return `${path.slice(0, end)}-${hash}${path.slice(end)}`
}

export function parseHashedPath (path: string): Version | undefined {
  const match = HASH_IN_NAME.exec(path)
  if (match === null) return undefined

  const [, hash = '', extension = ''] = match
  return { path: path.slice(0, match.index) + extension, hash }
}

export function isHash (text: string): boolean {
  return WHOLE_HASH.test(text)
}

/** Whether a path stays below its folder and passes no dotfile. */
export function isPublicPath (path: string): boolean {
  return !/(?:^|\/)(?:[./]|$)|[\\\0]/.test(path)
}

/** The result can stand unquoted in CSS, in `srcset` and in a JavaScript string. */
function encodePath (path: string): string {
  return encodeURIComponent(path).replace(/%2F|%40|['()]/g, found => {
    // `/` and `@` may stand in a path as they are.
    if (found.startsWith('%')) return decodeURIComponent(found)
    return `%${found.charCodeAt(0).toString(16)}`
  })
}

function decodePath (path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    // As in `100%.png`, which browsers ask for as it is written.
    return path
  }
}
