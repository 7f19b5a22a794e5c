// Finds a place for the assets of a reply that has only htmx's out-of-band parts and `<hx-partial>`s.
// Beside the parts they would be the reply's content, and take the place of that of the element which asked.
import { withoutComments } from '../html/document.js'
import { isVoid } from '../html/element.js'
import { tagsIn, type WrittenTag } from '../html/tags.js'

const MAY_HAVE_PARTS = /hx-swap-oob|<hx-partial|<template hx/i
const SAYS_SWAP = /^(?:data-)?hx-swap(?:-oob)?$/
const DROPS_CONTENT = /\b(?:delete|none|textContent)\b/
/** The parser would move a tag out of these, or read it as text. */
const HOLDS_NO_TAGS = new Set([
  'table', 'thead', 'tbody', 'tfoot', 'tr', 'colgroup', 'select', 'optgroup', 'option',
  'textarea', 'title', 'script', 'style', 'svg', 'math'
])

interface Part {
  readonly start: WrittenTag
  /** Where its end tag is. Undefined for an element that has none. */
  contentEnd?: number
}

/** `html` with the tags at the end of its last part. Undefined if it has more than parts. */
export function intoParts (html: string, tags: string): string | undefined {
  const parts = MAY_HAVE_PARTS.test(html) ? onlyParts(html) : undefined
  if (parts === undefined || parts.length === 0) return undefined

  const at = parts.findLast(takesTags)?.contentEnd
  if (at === undefined) return `${html}<div hx-swap-oob="beforeend:body">${tags}</div>`
  return html.slice(0, at) + tags + html.slice(at)
}

function onlyParts (html: string): Part[] | undefined {
  const parts: Part[] = []
  /** How many elements with the name of the last part are open. */
  let depth = 0
  let position = 0

  for (const tag of tagsIn(html)) {
    if (depth > 0) {
      const part = parts.at(-1)!
      if (tag.name === part.start.name) depth += tag.isEnd ? -1 : 1
      if (depth === 0) part.contentEnd = tag.start
    } else if (!isBlank(html.slice(position, tag.start))) {
      return undefined
    } else if (isPart(tag)) {
      parts.push({ start: tag })
      depth = isVoid(tag.name) ? 0 : 1
    } else if (tag.name !== 'template') {
      // A plain template is how table rows are sent out of band.
      return undefined
    }
    position = tag.end
  }

  return isBlank(html.slice(position)) ? parts : undefined
}

function isPart ({ name, isEnd, attributes }: WrittenTag): boolean {
  if (name === 'hx-partial') return !isEnd
  return attributes.some(each => each.name.endsWith('hx-swap-oob') || (name === 'template' && each.name === 'hx'))
}

function takesTags ({ start, contentEnd }: Part): boolean {
  const dropsContent = start.attributes.some(({ name, value }) => SAYS_SWAP.test(name) && DROPS_CONTENT.test(value))
  return contentEnd !== undefined && !dropsContent && !HOLDS_NO_TAGS.has(start.name)
}

function isBlank (text: string): boolean {
  return withoutComments(text).trim() === ''
}
