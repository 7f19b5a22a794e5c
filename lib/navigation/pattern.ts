// Reads a route's path as Fastify's router, find-my-way, reads it.

/** Params that share the rest of a segment, as in `:from-:to.csv`. */
export interface Segment {
  readonly params: ReadonlyArray<{ readonly name: string, readonly suffix: string }>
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

function parseRequired (written: string): Pattern {
  const path = written.startsWith('/') ? written : `/${written}`
  const parts: Array<string | Segment> = []
  const names: string[] = []
  let at = 0
  const read = (token: RegExp): string => {
    token.lastIndex = at
    const text = token.exec(path)![0]
    at += text.length
    return text
  }

  const readSegment = (): Segment => {
    const params: Array<Segment['params'][number]> = []
    let source = ''
    let separator = ''
    let afterOpenParam = false
    let plain = true
    while (path[at] === ':') {
      at++
      const name = read(NAME)
      if (path[at] === '(') {
        const end = closingParenthesis(path, at)
        source += `(${path.slice(at + 1, end).replace(/^\^/, '').replace(/\$$/, '')})`
        at = end + 1
        afterOpenParam = plain = false
      } else {
        // The router keeps the separator out of all but the first of two open params.
        source += afterOpenParam ? `(${separator}|(?:(?!${separator}).)*)` : '(.*?)'
        afterOpenParam = true
      }
      // The router doubles a percent sign here, and so wants it encoded twice.
      const suffix = read(SUFFIX).replaceAll('::', ':').replaceAll('%', '%25')
      if (suffix !== '') {
        source += separator = suffix.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
        plain = false
      }
      params.push({ name, suffix })
      names.push(name)
    }
    return { params, regex: plain ? undefined : new RegExp(`^${source}$`) }
  }

  while (at < path.length && path[at] !== '*') {
    // The router leaves the reserved characters encoded when it compares fixed text, as `encodeURI` leaves them plain.
    parts.push(encodeURI(read(FIXED).replaceAll('::', ':')))
    if (path[at] === ':') parts.push(readSegment())
  }
  const wildcard = path[at] === '*'
  return { parts, wildcard, names: wildcard ? [...names, '*'] : names }
}

/** With none, the end of the path: the router then refuses the route itself. */
function closingParenthesis (path: string, open: number): number {
  let depth = 0
  for (let at = open; at < path.length; at++) {
    if (path[at] === '\\') at++
    else if (path[at] === '(') depth++
    else if (path[at] === ')' && --depth === 0) return at
  }
  return path.length
}
