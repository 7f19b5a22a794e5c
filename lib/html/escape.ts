// Escapes text for HTML.

const SPECIAL = /["&'<>\\]/
const SPECIAL_IN_ATTRIBUTE = /["&'<>\\\r]/

const QUOTE = 34
const AMPERSAND = 38
const APOSTROPHE = 39
const LESS_THAN = 60
const GREATER_THAN = 62
const BACKSLASH = 92

/** A pattern is quicker than a loop only once the text is longer than a word. */
const SHORT_TEXT = 12

const IS_SPECIAL = Uint8Array.from({ length: BACKSLASH + 1 }, (_, code) => {
  return Number(SPECIAL_IN_ATTRIBUTE.test(String.fromCharCode(code)))
})

/** Gives the same bytes as Nunjucks's own escape, which includes the backslash. */
export function escapeText (text: string): string {
  return hasSpecial(text, SPECIAL) ? replaceSpecials(text) : text
}

/** Escapes a value for quotes. A parser turns a bare carriage return into a line feed, so that is escaped too. */
export function escapeAttribute (text: string): string {
  if (!hasSpecial(text, SPECIAL_IN_ATTRIBUTE)) return text
  return replaceSpecials(text).replaceAll('\r', '&#13;')
}

/** Keeps markup, whose entities must stay as they are, inside double quotes. */
export function escapeQuotes (markup: string): string {
  return markup.replaceAll('"', '&quot;')
}

/** For a short text it may say yes to a carriage return that `pattern` does not have. */
function hasSpecial (text: string, pattern: RegExp): boolean {
  if (text.length > SHORT_TEXT) return pattern.test(text)

  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code <= BACKSLASH && IS_SPECIAL[code] === 1) return true
  }
  return false
}

function replaceSpecials (text: string): string {
  let result = ''
  let start = 0

  for (let index = 0; index < text.length; index++) {
    const entity = entityFor(text.charCodeAt(index))
    if (entity === undefined) continue

    result += text.slice(start, index) + entity
    start = index + 1
  }

  return result + text.slice(start)
}

function entityFor (code: number): string | undefined {
  switch (code) {
    case QUOTE: return '&quot;'
    case AMPERSAND: return '&amp;'
    case APOSTROPHE: return '&#39;'
    case LESS_THAN: return '&lt;'
    case GREATER_THAN: return '&gt;'
    case BACKSLASH: return '&#92;'
    default: return undefined
  }
}
