// Escapes text for HTML.

const SPECIAL = /["&'<>\\]/
const SPECIAL_IN_ATTRIBUTE = /["&'<>\\\r]/

/** Gives the same bytes as Nunjucks's own escape, which includes the backslash. */
export function escapeText (text: string): string {
  return hasSpecial(text) ? replaceSpecials(text) : text
}

/** A pattern is quicker than a loop only once the text is longer than a word. */
function hasSpecial (text: string): boolean {
  if (text.length > 8) return SPECIAL.test(text)
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code <= 62 ? code === 34 || code === 38 || code === 39 || code === 60 || code === 62 : code === 92) return true
  }
  return false
}

/** Escapes a value for quotes. A parser turns a bare carriage return into a line feed, so that is escaped too. */
export function escapeAttribute (text: string): string {
  return SPECIAL_IN_ATTRIBUTE.test(text) ? replaceSpecials(text).replaceAll('\r', '&#13;') : text
}

/** Keeps markup, whose entities must stay as they are, inside double quotes. */
export function escapeQuotes (markup: string): string {
  return markup.replaceAll('"', '&quot;')
}

function replaceSpecials (text: string): string {
  let result = ''
  let start = 0
  for (let index = 0; index < text.length; index++) {
    let entity: string
    switch (text.charCodeAt(index)) {
      case 34: entity = '&quot;'; break
      case 38: entity = '&amp;'; break
      case 39: entity = '&#39;'; break
      case 60: entity = '&lt;'; break
      case 62: entity = '&gt;'; break
      case 92: entity = '&#92;'; break
      default: continue
    }
    result += text.slice(start, index) + entity
    start = index + 1
  }
  return result + text.slice(start)
}
