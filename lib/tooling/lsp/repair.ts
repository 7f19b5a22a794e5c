// Finishes what is half typed at the cursor, so that the parser keeps the loops and macros around it.
import { Tokenizer } from '../../html/tokenizer.js'
import { endTagOf } from '../../template/parse/parser.js'
import type { Delimiters } from '../check/delimiters.js'
import type { NunjucksTag } from './nunjucks-tags.js'

export interface HalfTyped {
  readonly text: string
  /** The same without Nunjucks's tags. */
  readonly html: string
  readonly offset: number
  readonly delimiters: Delimiters
  readonly tags: NunjucksTag[]
  readonly tag: NunjucksTag | undefined
  hasBody (tag: NunjucksTag): boolean
}

type Insertion = [offset: number, text: string]

/** It only adds, only after the cursor, and no line, so that places in it are those of the editor's text. */
export function repaired (template: HalfTyped): string {
  const { text, tag, offset } = template
  const afterCursor = tag?.end ?? offset
  const insertions: Insertion[] = [
    [afterCursor, missingDelimiter(template) + missingTagEnd(template.html, afterCursor)],
    ...missingEndTags(template)
  ]

  let result = ''
  let copied = 0
  for (const [at, added] of insertions) {
    result += text.slice(copied, at) + added
    copied = at
  }
  return result + text.slice(copied)
}

function missingDelimiter ({ tag, delimiters }: HalfTyped): string {
  if (tag === undefined || tag.inside.end < tag.end) return ''
  return ` ${tag.kind === 'statement' ? delimiters.BLOCK_END : delimiters.VARIABLE_END}`
}

/** For an offset in an element's start tag. */
function missingTagEnd (html: string, offset: number): string {
  const tokenizer = new Tokenizer()
  tokenizer.skip(html.slice(0, offset))
  const { state } = tokenizer
  if (state.mode !== 'tag' && state.mode !== 'value') return ''

  const [rest = ''] = html.slice(offset).split('<', 1)
  const quote = state.mode === 'value' ? state.quote : ''
  if (rest.includes('>')) return rest.includes(quote) ? '' : quote
  return `${quote}>`
}

/** Each goes before the end tag of the statement around it, or else at the end of the file. */
function missingEndTags (template: HalfTyped): Insertion[] {
  const { BLOCK_START, BLOCK_END } = template.delimiters
  const insertions: Insertion[] = []
  const open: string[] = []

  function endAll (from: number, offset: number): void {
    const endTags = open.splice(from).reverse().map(name => `${BLOCK_START} ${name} ${BLOCK_END}`)
    if (offset >= template.offset) insertions.push([offset, endTags.join('')])
  }

  for (const tag of template.tags) {
    const ended = open.lastIndexOf(tag.name)
    if (ended !== -1) {
      endAll(ended + 1, tag.start)
      open.pop()
    } else if (template.hasBody(tag)) {
      open.push(endTagOf(tag.name))
    }
  }

  endAll(0, template.text.length)
  return insertions
}
