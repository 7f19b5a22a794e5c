// Changes to finished HTML, by position.

/** Puts `text` in place of what stands from `start` to `end`. */
export interface Edit {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** `edits` are in the order of the text. */
export function edited (markup: string, edits: readonly Edit[]): string {
  let result = ''
  let from = 0

  for (const { start, end, text } of edits) {
    result += markup.slice(from, start) + text
    from = end
  }
  return result + markup.slice(from)
}

export function removal ({ start, end }: { start: number, end: number }): Edit {
  return { start, end, text: '' }
}
