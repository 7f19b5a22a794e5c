// Finds Nunjucks's tags in text that is half typed, and so has no tree.
import { escapeForPattern } from '../../support/patterns.js'
import type { Span } from '../../template/parse/type-text.js'
import type { Delimiters } from '../check/delimiters.js'
import { TagText } from '../check/tag-text.js'

export interface NunjucksTag extends Span {
  readonly kind: 'expression' | 'statement' | 'comment'
  /** What is between its delimiters. */
  readonly inside: Span
  /** The first word of a statement. */
  readonly name: string
}

/** A tag with no end reaches as far as the cursor, if that is on its line. */
export function nunjucksTags (text: string, delimiters: Delimiters, cursor: number): NunjucksTag[] {
  const { BLOCK_START, VARIABLE_START, COMMENT_START } = delimiters
  const opener = new RegExp(`(${[BLOCK_START, VARIABLE_START, COMMENT_START].map(escapeForPattern).join('|')})-?`, 'g')
  const tagText = new TagText(text, delimiters)
  const tags: NunjucksTag[] = []

  function comment (start: number, from: number): NunjucksTag {
    const closer = text.indexOf(delimiters.COMMENT_END, from)
    const inside = { start: from, end: closer === -1 ? text.length : closer }
    const end = Math.min(inside.end + delimiters.COMMENT_END.length, text.length)
    return { kind: 'comment', name: '', start, end, inside }
  }

  function code (start: number, from: number, isStatement: boolean): NunjucksTag {
    const { offset, missing } = tagText.endOf(start)
    const closer = isStatement ? delimiters.BLOCK_END : delimiters.VARIABLE_END
    const gap = text.slice(offset, cursor)
    const reachesCursor = missing !== undefined && !gap.includes('\n') && gap.search(opener) === -1

    const end = Math.max(reachesCursor ? cursor : 0, offset, from)
    const inside = { start: from, end: missing === undefined ? Math.max(end - closer.length, from) : end }
    const name = isStatement ? tagText.nameAt(start) : ''
    return { kind: isStatement ? 'statement' : 'expression', name, start, end, inside }
  }

  for (let match = opener.exec(text); match !== null; match = opener.exec(text)) {
    const tag = match[1] === COMMENT_START
      ? comment(match.index, opener.lastIndex)
      : code(match.index, opener.lastIndex, match[1] === BLOCK_START)

    tags.push(tag)
    opener.lastIndex = endOfRaw(text, tag, BLOCK_START) ?? tag.end
  }
  return tags
}

/** The text with only its HTML left, all at the same offsets. An expression is left as a word. */
export function withoutTags (text: string, tags: NunjucksTag[]): string {
  let html = ''
  for (const { kind, start, end } of tags) {
    html += text.slice(html.length, start)
    html += text.slice(start, end).replace(/[^\r\n]/g, kind === 'expression' ? '_' : ' ')
  }
  return html + text.slice(html.length)
}

function endOfRaw (text: string, { name, end }: NunjucksTag, blockStart: string): number | undefined {
  if (name !== 'raw' && name !== 'verbatim') return undefined

  const index = text.slice(end).search(new RegExp(`${escapeForPattern(blockStart)}-?\\s*end${name}\\b`))
  return index === -1 ? undefined : end + index
}
