// What can be told of Nunjucks's tags from the text alone, where they do not parse.
import { stock, type EnvironmentOptions } from '../../template/parse/nunjucks.js'

/** As Nunjucks's lexer has them. An app can choose others. */
export type Delimiters = Record<`${'BLOCK' | 'VARIABLE' | 'COMMENT'}_${'START' | 'END'}`, string>

export function delimitersOf (options: EnvironmentOptions): Delimiters {
  return (stock.lexer.lex('', options) as unknown as { tags: Delimiters }).tags
}

const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/.source

export class TagText {
  #statements: Map<number, string> | undefined
  /** For each name, how often it stands in the text, and where for the last time. */
  readonly #uses = new Map<string, { count: number, last: number }>()

  constructor (private readonly text: string, private readonly delimiters: Delimiters) {}

  /** Where the tag that starts here ends. `missing` is the delimiter that it lacks, and the place then a guess. */
  endOf (start: number): { offset: number, missing?: string } {
    const { BLOCK_START, BLOCK_END, VARIABLE_START, VARIABLE_END } = this.delimiters
    const [opener, closer] = this.text.startsWith(BLOCK_START, start) ? [BLOCK_START, BLOCK_END] : [VARIABLE_START, VARIABLE_END]
    const from = start + opener.length
    const openers = `${escaped(BLOCK_START)}|${escaped(VARIABLE_START)}`
    // A string may hold a delimiter; but if its quote is not closed, it hides the true one.
    for (const skipped of [`(${STRING})|`, '']) {
      const pattern = new RegExp(`${skipped}${escaped(closer)}|${openers}`, 'g')
      let match = this.#find(pattern, from)
      while (match?.[1] !== undefined) match = pattern.exec(this.text)
      if (match?.[0] === closer) return { offset: pattern.lastIndex }
    }
    const guess = this.#find(new RegExp(`${escaped(closer.at(-1)!)}+|(?=\\r?\\n|${openers})|$`, 'g'), from)!
    return { offset: guess.index + guess[0].length, missing: closer }
  }

  /** The name of the block tag that starts here. */
  nameAt (start: number): string {
    return this.#read().get(start) ?? ''
  }

  count (name: string): number {
    this.#read()
    return this.#uses.get(name)?.count ?? 0
  }

  follows (name: string, start: number): boolean {
    return this.count(name) > 0 && this.#uses.get(name)!.last > start
  }

  #read (): Map<number, string> {
    if (this.#statements !== undefined) return this.#statements
    this.#statements = new Map()
    for (const { index, 1: name } of this.text.matchAll(new RegExp(`${escaped(this.delimiters.BLOCK_START)}-?\\s*(\\w+)`, 'g'))) {
      this.#statements.set(index, name!)
      this.#uses.set(name!, { count: this.count(name!) + 1, last: index })
    }
    return this.#statements
  }

  #find (pattern: RegExp, from: number): RegExpExecArray | null {
    pattern.lastIndex = from
    return pattern.exec(this.text)
  }
}

export function escaped (text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
}
