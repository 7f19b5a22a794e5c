// Tells a whole document from a fragment, and finds where its head and body end.
import { tagsIn } from './tags.js'
import { Tokenizer } from './tokenizer.js'

const DOCTYPE = /<!doctype\s/i
const STARTS_DOCUMENT = new Set(['html', 'head', 'body'])
const IN_HEAD = new Set(['html', 'head', 'meta', 'title', 'base', 'link', 'style', 'script', 'noscript', 'template'])
/** No end tag of the document stands in these. */
const OPAQUE = new Set(['title', 'noscript', 'template'])

export interface Ends {
  readonly head: number
  readonly body: number
}

/** Its first tag decides, so that nothing goes before a doctype that has stray text above it. */
export function isDocument (html: string): boolean {
  const tokenizer = new Tokenizer()
  tokenizer.feed(html)
  const first = tokenizer.next()
  if (first?.kind === 'start-tag' && STARTS_DOCUMENT.has(first.name)) return true

  const beforeFirstTag = html.slice(0, first?.start)
  return DOCTYPE.test(beforeFirstTag) && DOCTYPE.test(withoutComments(beforeFirstTag))
}

/** The end tags of the head and the body are optional, and a comment, script or attribute may quote them. */
export function findEnds (html: string): Ends {
  let firstContent: number | undefined
  let headEnd: number | undefined
  let bodyEnd: number | undefined
  let htmlEnd: number | undefined

  for (const { name, isEnd, start } of tagsIn(html, OPAQUE, { namesOnly: true })) {
    if (!isEnd && !IN_HEAD.has(name)) firstContent ??= start
    if (isEnd && name === 'head') headEnd ??= start
    if (isEnd && name === 'body') bodyEnd = start
    if (isEnd && name === 'html') htmlEnd = start
  }

  const body = bodyEnd ?? htmlEnd ?? html.length
  const head = headEnd ?? firstContent ?? body
  return { head: Math.min(head, body), body }
}

/** The tags `<html>` and `<head>` may be left out. */
export function startOfHead (html: string): number {
  for (const { name, start, end } of tagsIn(html)) {
    if (name === 'head') return end
    if (name !== 'html') return start
  }
  return html.length
}

export function withoutComments (html: string): string {
  return html.replace(/<!--[^]*?(?:-->|$)/g, '')
}
