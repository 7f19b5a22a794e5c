// Prints an element.
import type { Attributes } from './attributes.js'

const VOID = new Set([
  'area', 'base', 'br', 'col', 'embed', 'hr', 'img',
  'input', 'link', 'meta', 'source', 'track', 'wbr'
])

/** Whether HTML gives this element no content and no end tag. */
export function isVoid (name: string): boolean {
  return VOID.has(name)
}

/** `more` are further attributes as they are printed, each with a space before it. */
export function printElement (name: string, attrs: Attributes, content: string, more = ''): string {
  const printed = attrs.toString()
  const start = printed === '' ? `<${name}${more}>` : `<${name}${more} ${printed}>`
  return isVoid(name) ? start : `${start}${content}</${name}>`
}
