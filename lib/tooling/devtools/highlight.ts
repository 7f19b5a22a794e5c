// Cuts a template's text into lines of coloured pieces. The pieces stay text: the page's template escapes them.
import { Tokenizer, type Token } from '../../html/tokenizer.js'

export interface Piece {
  readonly kind: 'comment' | 'code' | 'tag' | 'name' | 'value' | ''
  readonly text: string
}

export interface Line {
  readonly number: number
  readonly pieces: Piece[]
}

// The text may be that of a broken template, so each of these may run to its end.
const COMMENT = /\{#[^]*?(?:#\}|$)|<!--[^]*?(?:-->|$)/
const CODE = /\{\{[^]*?(?:\}\}|$)|\{%[^]*?(?:%\}|$)/
const NOT_MARKUP = new RegExp(`(?<comment>${COMMENT.source})|${CODE.source}`, 'g')

const KINDS: Record<Token['kind'], Piece['kind']> = {
  'start-tag': 'tag',
  'end-tag': 'tag',
  'tag-end': 'tag',
  'self-closing': 'tag',
  attribute: 'name',
  value: 'value',
  'no-tag': ''
}

export function highlight (text: string, isTemplate = true): Line[] {
  const pieces: Piece[] = isTemplate ? joinAlike(templatePieces(text)) : [{ kind: '', text }]
  let line: Line = { number: 1, pieces: [] }
  const lines = [line]

  for (const piece of pieces) {
    for (const [index, part] of piece.text.split(/\r?\n/).entries()) {
      if (index > 0) {
        line = { number: line.number + 1, pieces: [] }
        lines.push(line)
      }
      if (part !== '') line.pieces.push({ kind: piece.kind, text: part })
    }
  }

  const endsWithLineBreak = lines.length > 1 && line.pieces.length === 0
  return endsWithLineBreak ? lines.slice(0, -1) : lines
}

function * templatePieces (text: string): Generator<Piece> {
  const tokenizer = new Tokenizer()
  let offset = 0

  for (const match of text.matchAll(NOT_MARKUP)) {
    yield * markupPieces(text.slice(offset, match.index), tokenizer)
    yield { kind: match.groups?.comment === undefined ? 'code' : 'comment', text: match[0] }
    tokenizer.interrupt()
    offset = match.index + match[0].length
  }
  yield * markupPieces(text.slice(offset), tokenizer)
}

/** The markup may begin or end inside a tag or a value, where an expression stands. */
function * markupPieces (markup: string, tokenizer: Tokenizer): Generator<Piece> {
  const beginsInValue = tokenizer.state.mode === 'value'
  let offset = 0

  function takeUpTo (end: number, kind: Piece['kind']): Piece {
    const text = markup.slice(offset, end)
    offset = end
    return { kind, text }
  }

  /** A value is coloured with its quotes, which its token leaves out. */
  function valueStart (): number {
    return beginsInValue && offset === 0 ? 0 : skip(/[\s=]*/y, markup, offset)
  }

  tokenizer.feed(markup)
  for (let token = tokenizer.next(); token !== undefined; token = tokenizer.next()) {
    const start = token.kind === 'value' ? valueStart() : token.start
    const end = token.kind === 'end-tag' ? skip(/\s*>/y, markup, token.end) : tokenizer.offset
    yield takeUpTo(start, '')
    yield takeUpTo(end, KINDS[token.kind])
  }

  const endsInValue = tokenizer.state.mode === 'value'
  yield takeUpTo(endsInValue ? valueStart() : markup.length, '')
  yield takeUpTo(markup.length, 'value')
}

/** The offset after what a sticky pattern matches at `offset`. */
function skip (pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset
  return pattern.test(text) ? pattern.lastIndex : offset
}

function joinAlike (pieces: Iterable<Piece>): Piece[] {
  const joined: Array<{ kind: Piece['kind'], text: string }> = []

  for (const { kind, text } of pieces) {
    const last = joined.at(-1)
    if (last?.kind === kind) last.text += text
    else if (text !== '') joined.push({ kind, text })
  }
  return joined
}
