// Escaping for the pages that are written by string concatenation.

const SPECIAL = /["&'<>]/
const ENTITIES = { 34: '&quot;', 38: '&amp;', 39: '&#39;', 60: '&lt;', 62: '&gt;' }

export function escape (text) {
  if (!SPECIAL.test(text)) return text
  let result = ''
  let start = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code > 62 || ENTITIES[code] === undefined) continue
    result += text.slice(start, index) + ENTITIES[code]
    start = index + 1
  }
  return result + text.slice(start)
}

/** With a space before it, or nothing for `false`. */
export function attribute (name, value) {
  if (value === false) return ''
  if (value === true) return ` ${name}`
  return ` ${name}="${typeof value === 'number' ? value : escape(value)}"`
}

export function attributes (attrs) {
  let html = ''
  for (const name in attrs) html += attribute(name, attrs[name])
  return html
}

/** The caller's classes, to follow a component's own. */
export const moreClasses = names => names ? ` ${escape(names)}` : ''
