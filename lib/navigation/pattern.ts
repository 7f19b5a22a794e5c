// Reads a route's path as Fastify's router, find-my-way, reads it.
import { escapeForPattern } from '../support/patterns.js'

interface Param {
  readonly name: string
  /** The fixed text after it. */
  readonly suffix: string
}

/** Params that share the rest of a segment, as in `:from-:to.csv`. */
export interface Segment {
  readonly params: readonly Param[]
  /** What the router matches the decoded text against. A lone param with no pattern has none. */
  readonly regex: RegExp | undefined
}

export interface Pattern {
  /** Fixed text, already encoded, and the segments between. */
  readonly parts: ReadonlyArray<string | Segment>
  /** The path ends with `*`. */
  readonly wildcard: boolean
  readonly names: readonly string[]
  /** For a path whose last segment is optional: the names in that segment, and the path without it. */
  readonly optional?: { readonly names: readonly string[], readonly without: Pattern }
}

const OPTIONAL = /(\/:[^/()]*)\?(\/?)$/
const FIXED = /(?:::|[^:*])*/y
const NAME = /[^(\-./]*/y
const SUFFIX = /(?:::|[^:/])*/y

export function parsePattern (path: string): Pattern {
  if (!OPTIONAL.test(path)) return parseRequired(path)

  const full = parseRequired(path.replace(OPTIONAL, '$1$2'))
  const without = parseRequired(path.replace(OPTIONAL, '$2'))
  return { ...full, optional: { names: full.names.slice(without.names.length), without } }
}

/** Under a prefix, Fastify serves the path "/" both with and without its slash. */
export function isSamePath (a: string | undefined, b: string | undefined): boolean {
  return a?.replace(/\/$/, '') === b?.replace(/\/$/, '')
}

function parseRequired (path: string): Pattern {
  return new PathReader(path.startsWith('/') ? path : `/${path}`).read()
}

class PathReader {
  #offset = 0

  constructor (private readonly path: string) {}

  read (): Pattern {
    const parts: Array<string | Segment> = []
    while (this.#offset < this.path.length && !this.#isAt('*')) {
      // The router leaves reserved characters encoded when it compares fixed text, as `encodeURI` leaves them plain.
      parts.push(encodeURI(this.#take(FIXED).replaceAll('::', ':')))
      if (this.#isAt(':')) parts.push(this.#segment())
    }

    const names = parts.flatMap(part => typeof part === 'string' ? [] : part.params.map(({ name }) => name))
    const wildcard = this.#isAt('*')
    return { parts, wildcard, names: wildcard ? [...names, '*'] : names }
  }

  #segment (): Segment {
    const params: Param[] = []
    let source = ''
    let separator = ''
    let followsOpenParam = false
    let needsRegex = false

    while (this.#isAt(':')) {
      this.#offset++
      const name = this.#take(NAME)
      const own = this.#isAt('(') ? this.#ownPattern() : undefined
      // The router doubles a percent sign here, and so wants it encoded twice.
      const suffix = this.#take(SUFFIX).replaceAll('::', ':').replaceAll('%', '%25')
      params.push({ name, suffix })

      // The router keeps the separator out of all but the first of two params that have no pattern.
      const open = followsOpenParam ? `${separator}|(?:(?!${separator}).)*` : '.*?'
      source += `(${own ?? open})${escapeForPattern(suffix)}`

      followsOpenParam = own === undefined
      if (suffix !== '') separator = escapeForPattern(suffix)
      if (suffix !== '' || own !== undefined) needsRegex = true
    }
    return { params, regex: needsRegex ? new RegExp(`^${source}$`) : undefined }
  }

  /** The pattern in brackets after a param's name, without its anchors. */
  #ownPattern (): string {
    const end = closingParenthesis(this.path, this.#offset)
    const pattern = this.path.slice(this.#offset + 1, end)
    this.#offset = end + 1
    return pattern.replace(/^\^/, '').replace(/\$$/, '')
  }

  #isAt (character: string): boolean {
    return this.path[this.#offset] === character
  }

  #take (token: RegExp): string {
    token.lastIndex = this.#offset
    const text = token.exec(this.path)?.[0] ?? ''
    this.#offset += text.length
    return text
  }
}

/** With none, the end of the path: the router then refuses the route itself. */
function closingParenthesis (path: string, open: number): number {
  let depth = 0
  for (let at = open; at < path.length; at++) {
    if (path[at] === '\\') at++
    else if (path[at] === '(') depth++
    else if (path[at] === ')') depth--

    if (depth === 0) return at
  }
  return path.length
}
