// Makes a path from a Fastify prefix, which may have parameters.

/** An escaped colon, a parameter and the bracket that opens its pattern, an escape, or any one character. */
const TOKEN = /::|:\w+\(|\\.|[^]/g

/** A Fastify prefix whose parameters take any value: `/:id(^\d+)` becomes `/:id`. */
export function withoutPatterns (prefix: string): string {
  let result = ''
  let depth = 0

  for (const [token] of prefix.matchAll(TOKEN)) {
    if (depth > 0) {
      depth += depthChange(token)
    } else if (/^:\w/.test(token)) {
      result += token.slice(0, -'('.length)
      depth = 1
    } else {
      result += token
    }
  }

  return result
}

/** A path below which a Fastify prefix matches. One fixed value for each parameter keeps a file in one cache entry. */
export function pathOfPrefix (prefix: string): string {
  const path = withoutPatterns(prefix)
    .replace(/\/$/, '')
    .replace(/::|:\w+/g, token => token === '::' ? ':' : '_')

  return encodeURI(path)
}

function depthChange (token: string): number {
  if (token === ')') return -1

  const opens = token.endsWith('(') && token !== '\\('
  return opens ? 1 : 0
}
