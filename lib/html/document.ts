// Finds where assets go in HTML that has no placeholder for them.

const SKIPPED = /[^<]+|<!--[^]*?(?:-->|$)|<\?[^>]*>?/y
const DOCUMENT_START = /<!doctype\s|<(?:html|head|body)[\s>]/iy
const TAG_START = /<(?:!--|(\/?)([a-z][^\s/>]*))/gi
const IN_TAG = />|=\s*(["'])/g
const IN_HEAD = new Set(['html', 'head', 'meta', 'title', 'base', 'link', 'style', 'script', 'noscript', 'template'])
/** No end tag of the document stands in these. */
const OPAQUE = new Map(['script', 'style', 'title', 'textarea', 'noscript', 'template'].map(name => [name, new RegExp(`</${name}[\\s/>]`, 'gi')]))

/** Its first tag decides, so that nothing goes before a doctype that has stray text above it. */
export function isDocument (html: string): boolean {
  let at = 0
  for (SKIPPED.lastIndex = 0; SKIPPED.test(html);) at = SKIPPED.lastIndex
  DOCUMENT_START.lastIndex = at
  return DOCUMENT_START.test(html)
}

/** Where the head and the body of a document end. Their end tags are optional, and a comment, script or attribute may quote them. */
export function findEnds (html: string): { head: number, body: number } {
  let headTag: number | undefined
  let content: number | undefined
  let body: number | undefined
  let root: number | undefined
  for (let at = 0, match; (match = matchFrom(TAG_START, html, at)) !== null;) {
    const name = match[2]?.toLowerCase()
    if (name === undefined) {
      at = after(html, '-->', match.index + 2)
      continue
    }
    at = tagEnd(html, match.index + match[0].length)
    if (match[1] === '') {
      if (!IN_HEAD.has(name)) content ??= match.index
      const end = OPAQUE.get(name)
      // SVG has <title/> and <style/>.
      if (end !== undefined && (name === 'script' || html[at - 2] !== '/')) at = matchFrom(end, html, at)?.index ?? html.length
    } else if (name === 'head') {
      headTag ??= match.index
    } else if (name === 'body') {
      body = match.index
    } else if (name === 'html') {
      root = match.index
    }
  }
  body ??= root ?? html.length
  return { head: Math.min(headTag ?? content ?? body, body), body }
}

function tagEnd (html: string, start: number): number {
  for (let at = start, match; (match = matchFrom(IN_TAG, html, at)) !== null;) {
    if (match[1] === undefined) return match.index + 1
    at = after(html, match[1], match.index + match[0].length)
  }
  return html.length
}

function after (html: string, text: string, start: number): number {
  const index = html.indexOf(text, start)
  return index === -1 ? html.length : index + text.length
}

function matchFrom (pattern: RegExp, html: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start
  return pattern.exec(html)
}
