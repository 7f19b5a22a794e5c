// Finds where a TypeScript type ends, and the members of its union. What the type means is for TypeScript to say.
import { fault } from '../../support/errors.js'
import type { Source } from './source.js'

/** Offsets in the template. */
export interface Span {
  readonly start: number
  readonly end: number
}

export interface TypeText extends Span {
  /** The members of a union, or else the type itself. */
  readonly members: Span[]
}

const SPACE = /\s*/y
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y
const STRING = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|`(?:[^`\\]|\\[^])*`/y
const NUMBER = /-?\s*\d[\w.]*/y
const NAME = /[\p{ID_Start}_$][\p{ID_Continue}$]*/uy
const PREFIX = /(?:typeof|keyof|readonly|unique|infer|abstract|new|asserts)(?![\w$])/y
/** These bind less tightly than `|`, so a type that has one is no union. */
const LOOSE_OPERATOR = /=>|(?:extends|is)(?![\w$])|[?:]/y
const CLOSERS: Record<string, string | undefined> = { '(': ')', '[': ']', '{': '}', '<': '>' }

/** Reads the type that starts at an offset, in a tag that ends with `tagEnd`. */
export function readTypeText (source: Source, offset: number, tagEnd: string): TypeText {
  return new TypeReader(source, offset, tagEnd).read()
}

class TypeReader {
  /** Just after the last token that was taken. */
  #end: number

  constructor (private readonly source: Source, offset: number, private readonly tagEnd: string) {
    this.#end = offset
  }

  read (): TypeText {
    const start = this.#next()
    const members = this.#union()

    let isUnion = true
    while (this.#take(LOOSE_OPERATOR)) {
      this.#union()
      isUnion = false
    }

    const whole = { start, end: this.#end }
    return { ...whole, members: isUnion ? members : [whole] }
  }

  #union (): Span[] {
    const members: Span[] = []
    this.#take(/[|&]/y)

    do {
      const start = this.#next()
      this.#operand()
      while (this.#take(/&/y)) this.#operand()
      members.push({ start, end: this.#end })
    } while (this.#take(/\|/y))

    return members
  }

  #operand (): void {
    while (this.#take(PREFIX)) continue

    const isThere = this.#take(STRING) || this.#take(NUMBER) || this.#take(NAME) || this.#takeBrackets()
    if (!isThere) throw this.#wrong(this.#next(), 'A type is missing here.', 'Write one, such as `string`.')

    while (this.#takeBrackets('[<(') || (this.#take(/\./y) && this.#take(NAME))) continue
  }

  #takeBrackets (openers = '([{<'): boolean {
    const start = this.#next()
    const opener = this.source.text[start] ?? ''
    const closer = CLOSERS[opener]
    if (closer === undefined || !openers.includes(opener) || this.#isAtTagEnd()) return false

    this.#end = start + 1
    while (this.source.text[this.#next()] !== closer) {
      const isTaken = this.#take(COMMENT) || this.#take(STRING) || this.#takeBrackets() || this.#take(/=>|[^)\]}>]/y)
      if (!isTaken) throw this.#wrong(start, `This \`${opener}\` is not closed.`, `Add its \`${closer}\`.`)
    }
    this.#end = this.#next() + 1
    return true
  }

  #take (pattern: RegExp): boolean {
    pattern.lastIndex = this.#next()
    if (this.#isAtTagEnd() || !pattern.test(this.source.text)) return false

    this.#end = pattern.lastIndex
    return true
  }

  /** Where the next token starts. */
  #next (): number {
    SPACE.lastIndex = this.#end
    SPACE.test(this.source.text)
    return SPACE.lastIndex
  }

  #isAtTagEnd (): boolean {
    return this.source.text.startsWith(this.tagEnd, this.#next())
  }

  #wrong (offset: number, problem: string, fix: string): Error {
    const error = fault('FST_TH_SYNTAX', `This type does not parse. ${problem}`, fix)
    return this.source.errorAt(this.source.positionOf(offset), error)
  }
}
