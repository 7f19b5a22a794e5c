// Escapes text for HTML.

const SPECIAL = /["&'<>\\]/
const SPECIAL_IN_ATTRIBUTE = /["&'<>\\\r]/

const CARRIAGE_RETURN = 13
const QUOTE = 34
const AMPERSAND = 38
const APOSTROPHE = 39
const LESS_THAN = 60
const GREATER_THAN = 62
const BACKSLASH = 92

/** A pattern is quicker than a loop only once the text is longer than a word. */
const SHORT_TEXT = 8

/** Gives the same bytes as Nunjucks's own escape, which includes the backslash. */
export function escapeText (text: string): string {
  const hasSpecial = text.length > SHORT_TEXT ? SPECIAL.test(text) : mayHaveSpecial(text)
  return hasSpecial ? replaceSpecials(text) : text
}

/** Escapes a value for quotes. A parser turns a bare carriage return into a line feed, so that is escaped too. */
export function escapeAttribute (text: string): string {
  const hasSpecial = text.length > SHORT_TEXT ? SPECIAL_IN_ATTRIBUTE.test(text) : mayHaveSpecial(text)
  return hasSpecial ? replaceSpecials(text).replaceAll('\r', '&#13;') : text
}

/** Keeps markup, whose entities must stay as they are, inside double quotes. */
export function escapeQuotes (markup: string): string {
  return markup.replaceAll('"', '&quot;')
}

/** It says yes to a carriage return too, which is special only in an attribute. */
function mayHaveSpecial (text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    // Letters lie above `>`, so they take two comparisons.
    if (code > GREATER_THAN ? code === BACKSLASH : isSpecialSign(code)) return true
  }
  return false
}

function isSpecialSign (code: number): boolean {
  if (code > APOSTROPHE) return code === LESS_THAN || code === GREATER_THAN
  return code >= AMPERSAND || code === QUOTE || code === CARRIAGE_RETURN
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
