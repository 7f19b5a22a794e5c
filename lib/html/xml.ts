// Tells an XML document, around which nothing may stand, from HTML.
import { tagsIn } from './tags.js'

const DECLARATION = /^\s*<\?xml\s[^>]*>/

/** Where the XML declaration at the start of a text ends. With none, 0. */
export function afterDeclaration (text: string): number {
  return DECLARATION.exec(text)?.[0].length ?? 0
}

/** A fragment of HTML can start with a declaration too: that of an SVG file which it includes. */
export function isXmlDocument (text: string): boolean {
  if (afterDeclaration(text) === 0) return false

  let depth = 0
  let hasBegun = false
  for (const { name, isEnd, end } of tagsIn(text)) {
    if (!hasBegun && name !== 'svg') return true
    if (hasBegun && depth === 0) return false
    hasBegun = true

    const isEmpty = text[end - 2] === '/'
    if (name === 'svg' && !isEmpty) depth += isEnd ? -1 : 1
  }
  return true
}
