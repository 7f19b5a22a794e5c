// The whole tags of finished HTML.
import { Tokenizer, type Token } from './tokenizer.js'

export interface WrittenAttribute {
  /** In lower case. */
  readonly name: string
  /** With its entities as they are written. */
  value: string
  readonly start: number
  end: number
}

export interface WrittenTag {
  /** In lower case. */
  readonly name: string
  readonly isEnd: boolean
  readonly attributes: WrittenAttribute[]
  /** Where its `<` is, and where its `>` ends. */
  readonly start: number
  readonly end: number
}

const NO_ELEMENTS: ReadonlySet<string> = new Set()

/**
 * Each start and end tag. What stands in one of the `opaque` elements is passed over, as the text of a script is.
 * With `namesOnly` it is faster, and the lists of attributes are not whole.
 */
export function * tagsIn (html: string, opaque = NO_ELEMENTS, { namesOnly = false } = {}): Generator<WrittenTag> {
  const tokenizer = new Tokenizer()
  tokenizer.feed(html)

  for (let token = tokenizer.next(); token !== undefined; token = tokenizer.next()) {
    if (namesOnly) tokenizer.skipAttributes()

    const tag = token.kind === 'end-tag' ? endTag(html, token) : startTag(html, token, tokenizer, opaque)
    if (tag !== undefined) yield tag
  }
}

function endTag (html: string, { name, start, end }: Token): WrittenTag {
  const closer = /\s*>/y
  closer.lastIndex = end
  return { name, isEnd: true, attributes: [], start, end: closer.test(html) ? closer.lastIndex : end }
}

/** Reads on to the end of the tag that `opening` began. Undefined if it has none. */
function startTag (
  html: string,
  opening: Token,
  tokenizer: Tokenizer,
  opaque: ReadonlySet<string>
): WrittenTag | undefined {
  const { name, start } = opening
  const attributes: WrittenAttribute[] = []

  for (let token = tokenizer.next(); token !== undefined && token.kind !== 'no-tag'; token = tokenizer.next()) {
    if (token.kind === 'attribute') {
      attributes.push({ name: token.name, value: '', start: token.start, end: token.end })
    } else if (token.kind === 'value') {
      const attribute = attributes.at(-1)
      if (attribute === undefined) continue
      attribute.value = html.slice(token.start, token.end)
      attribute.end = tokenizer.offset
    } else {
      // SVG has <title/> and <style/>, but a browser reads `<script/>` as a start tag.
      const isOpaque = token.kind === 'tag-end' ? opaque.has(name) : name === 'script'
      if (isOpaque) tokenizer.skipContent(name)
      return { name, isEnd: false, attributes, start, end: token.end }
    }
  }
  return undefined
}
