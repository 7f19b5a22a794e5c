// Prints a dict as the declarations of a `style` attribute. An entry gives one declaration, or none.

const PROPERTY = /^[\w\u0080-\uffff-]+$/
const SPECIAL = /["'()/;[\\\]{}]/
const CLOSERS = new Map([['(', ')'], ['[', ']']])

const STRING = /"[^"\\\n\r\f]*(?:\\[^\r][^"\\\n\r\f]*)*"|'[^'\\\n\r\f]*(?:\\[^\r][^'\\\n\r\f]*)*'/
/** It holds nothing that would be read in another way if `url` were the end of a longer name. */
const BARE_URL = /url\([^"'()*[\\\]{}]*(?:(?:(?<!\/)\*|\\[^]|\[[\w-]*\])[^"'()*[\\\]{}]*)*\)/
/** A `url(` with no quotes that is not whole is a token of its own, as is each sign that matters. */
const TOKEN = new RegExp(`${STRING.source}|${BARE_URL.source}|url\\((?![ \\t\\n]*["'])|/\\*|["'();[\\\\\\]{}]`, 'gi')

export function printDeclarations (values: Record<string, unknown>): string {
  let text = ''

  for (const name of Object.keys(values)) {
    const value = valueOf(values[name])
    if (value === undefined || !PROPERTY.test(name)) continue

    text += text === '' ? `${name}: ${value}` : `; ${name}: ${value}`
  }
  return text
}

/** Undefined for no value, and for one that would not end with its declaration. */
function valueOf (given: unknown): string | undefined {
  if (!given && given !== 0) return undefined

  const text = String(given)
  if (!SPECIAL.test(text)) return text

  const trimmed = text.trimEnd()
  const value = trimmed.endsWith(';') ? trimmed.slice(0, -1) : text
  return isClosed(value) ? value : undefined
}

/** Whether all that a value opens is closed in it, and nothing in it ends the declaration. */
function isClosed (value: string): boolean {
  const expected: string[] = []

  for (const [token] of value.matchAll(TOKEN)) {
    const closer = CLOSERS.get(token)
    if (closer !== undefined) expected.push(closer)
    else if (!isWhole(token) && token !== expected.pop()) return false
  }
  return expected.length === 0
}

/** A string with its end, or a URL with its. */
function isWhole (token: string): boolean {
  return token.length > 1 && /["')]$/.test(token)
}
