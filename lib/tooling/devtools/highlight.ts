// Cuts a template's text into lines of coloured pieces. The pieces stay text: the page's template escapes them.

export interface Piece {
  readonly kind: 'comment' | 'code' | 'tag' | 'name' | 'value' | ''
  readonly text: string
}

export interface Line {
  readonly number: number
  readonly pieces: Piece[]
}

const TOKEN = /(\{#[^]*?(?:#\}|$)|<!--[^]*?(?:-->|$))|(\{\{[^]*?(?:\}\}|$)|\{%[^]*?(?:%\}|$))|(<\/?[a-z][\w.:-]*)|\/?>|[\w@:.-]+|[^]/gi

export function highlight (text: string, isTemplate = true): Line[] {
  const lines: Line[] = [{ number: 1, pieces: [] }]
  for (const { kind, text: run } of isTemplate ? piecesOf(text) : [{ kind: '', text } as const]) {
    for (const [index, part] of run.split(/\r?\n/).entries()) {
      if (index > 0) lines.push({ number: lines.length + 1, pieces: [] })
      if (part !== '') lines.at(-1)!.pieces.push({ kind, text: part })
    }
  }
  return lines.length > 1 && lines.at(-1)!.pieces.length === 0 ? lines.slice(0, -1) : lines
}

function piecesOf (text: string): Piece[] {
  const pieces: Array<{ kind: Piece['kind'], text: string }> = []
  let inTag = false
  let quote: string | undefined
  for (const [token, comment, code, tag] of text.matchAll(TOKEN)) {
    let kind: Piece['kind'] = ''
    if (comment !== undefined || code !== undefined) {
      kind = comment === undefined ? 'code' : 'comment'
    } else if (quote !== undefined || (inTag && (token === '"' || token === '\''))) {
      kind = 'value'
      quote = token === quote ? undefined : quote ?? token
    } else if (tag !== undefined || (inTag && token.endsWith('>'))) {
      kind = 'tag'
      inTag = tag !== undefined
    } else if (inTag && /\w/.test(token)) {
      kind = 'name'
    }
    if (pieces.at(-1)?.kind === kind) pieces.at(-1)!.text += token
    else pieces.push({ kind, text: token })
  }
  return pieces
}
