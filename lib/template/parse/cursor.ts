// A reading position in a list of sibling nodes, some of which are text.
import { textOf, textOutput, type Position } from './nodes.js'
import type { Node } from './nunjucks.js'
import type { Source } from './source.js'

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
  readonly #starts = new Map<number, number>()

  constructor (private readonly nodes: Node[], readonly source: Source) {
    this.moveTo(this)
  }

  mark (): Bookmark {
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
    return this.offset === this.text?.length && next?.typename === 'Output' && textOf(next) === undefined
  }

  /** Moves past a match of `pattern`, which is sticky or global, in the text here. */
  match (pattern: RegExp): RegExpExecArray | null {
    if (this.text === undefined) return null
    pattern.lastIndex = this.offset
    const match = pattern.exec(this.text)
    if (match !== null) this.offset = pattern.lastIndex
    return match
  }

  /** Moves to the next node or character that is not white space. */
  skipSpace (): void {
    while (this.match(/\s*/y) !== null && this.offset === this.text!.length) this.nextNode()
  }

  position ({ index, offset }: Bookmark = this): Position {
    const node = this.nodes[index] ?? this.nodes.at(-1)!
    const text = textOf(node)?.value
    if (text === undefined) return node
    let start = this.#starts.get(index)
    if (start === undefined) {
      // A node's position is that of its text before `-%}` took white space from it.
      start = this.source.offsetOf(node)
      if (/^\S/.test(text)) while (/\s/.test(this.source.text[start] ?? '')) start++
      this.#starts.set(index, start)
    }
    return this.source.positionOf(start + offset)
  }

  /** Where a word starts that was just read. */
  before (word: string): Position {
    return this.position({ index: this.index, offset: this.offset - word.length })
  }

  /** The nodes between two marks, with text cut to fit. */
  slice (from: Bookmark, to: Bookmark): Node[] {
    const nodes: Node[] = []
    for (let index = from.index; index <= to.index && index < this.nodes.length; index++) {
      const node = this.nodes[index]!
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
}
