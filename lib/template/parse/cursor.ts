// A reading position in a list of sibling nodes, some of which are text.
import type { Node, Position } from './nodes.js'
import type { Source } from './source.js'
import { textOf, textOutput } from './tree.js'

/** A node of the list, and an offset in its text. */
export interface Bookmark {
  readonly index: number
  readonly offset: number
}

export class Cursor {
  index = 0
  offset = 0
  /** The node here, which is undefined at the end of the list. */
  node: Node | undefined
  /** The whole text of that node, if it is text. */
  text: string | undefined
  /** The text stands in `{% raw %}`. */
  verbatim = false
  /** For each text node, by its index, where in the source it starts. */
  readonly #textStarts = new Map<number, number>()

  constructor (private readonly nodes: Node[], readonly source: Source) {
    this.moveTo(this)
  }

  bookmark (): Bookmark {
    return { index: this.index, offset: this.offset }
  }

  moveTo ({ index, offset }: Bookmark): void {
    this.index = index
    this.offset = offset
    this.node = this.nodes[index]

    const data = textOf(this.node)
    this.text = data?.value
    this.verbatim = data?.verbatim === true
  }

  nextNode (): void {
    this.moveTo({ index: this.index + 1, offset: 0 })
  }

  /** Whether the text here is used up and an expression follows with nothing between. */
  touchesExpression (): boolean {
    const next = this.nodes[this.index + 1]
    const isExpression = next?.typename === 'Output' && textOf(next) === undefined
    return isExpression && this.#isAtEndOfText()
  }

  /** Moves past a match of `pattern`, which is sticky or global, in the text here. Gives what matched. */
  match (pattern: RegExp): string | undefined {
    if (this.text === undefined) return undefined

    pattern.lastIndex = this.offset
    const match = pattern.exec(this.text)
    if (match === null) return undefined

    this.offset = pattern.lastIndex
    return match[0]
  }

  /** Like `match`, but only says whether there was one. */
  skip (pattern: RegExp): boolean {
    return this.match(pattern) !== undefined
  }

  /** Moves to the next node or character that is not white space. */
  skipSpace (): void {
    while (this.skip(/\s*/y) && this.#isAtEndOfText()) this.nextNode()
  }

  position ({ index, offset }: Bookmark = this): Position {
    const node = this.nodes[index] ?? this.nodes.at(-1)!
    const text = textOf(node)?.value
    if (text === undefined) return node
    return this.source.positionOf(this.#startOfText(index, node, text) + offset)
  }

  /** The nodes between two bookmarks, with text cut to fit. */
  slice (from: Bookmark, to: Bookmark): Node[] {
    const nodes: Node[] = []
    for (let index = from.index; index <= to.index; index++) {
      const node = this.nodes[index]
      if (node === undefined) break

      const data = textOf(node)
      if (data === undefined) {
        if (index < to.index) nodes.push(node)
        continue
      }

      const offset = index === from.index ? from.offset : 0
      const text = data.value.slice(offset, index === to.index ? to.offset : undefined)
      if (text === data.value) nodes.push(node)
      else if (text !== '') nodes.push(textOutput(this.position({ index, offset }), text, data.verbatim))
    }
    return nodes
  }

  #isAtEndOfText (): boolean {
    return this.offset === this.text?.length
  }

  #startOfText (index: number, node: Node, text: string): number {
    let start = this.#textStarts.get(index)
    if (start !== undefined) return start

    // A node's position is that of its text before `-%}` took white space from it.
    start = this.source.offsetOf(node)
    if (/^\S/.test(text)) {
      while (/\s/.test(this.source.text[start] ?? '')) start++
    }
    this.#textStarts.set(index, start)
    return start
  }
}
