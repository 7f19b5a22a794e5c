// Finds the tags in HTML. It changes nothing, and follows the standard just far enough to know where a tag can be.
//
// Text may come in pieces, as a template's does between its expressions. The state carries over from one to the next.

/** The text of these elements holds no tags. */
const RAW_TEXT = new Set(['script', 'style', 'textarea'])
/** Nor does that of these for a browser. Helpers work in them, but nothing that begins there outlasts the end tag. */
const ENCLOSING = new Set(['title', 'iframe', 'noembed', 'noframes', 'xmp'])

/** A comment, a tag with its name, or a `<` whose name the next piece may bring. */
const OPENING = /<(?:!(?=--)|(\/?)([a-z][^\s/<>]*)|$)/gi
const COMMENT_END = /--!?>/g
const IN_TAG = /\/?>|=|(?=<)|[^\s/<=>]+/g
/** All attributes that are whole, up to the `>` or `/>` of their tag. */
const ATTRIBUTES = /[^<>=/]*(?:(?:=\s*(?:"[^"]*"|'[^']*'|(?![\s"']|$)[^\s>]*)|\/(?!>))[^<>=/]*)*/y
const VALUE_START = /["']|(?=\S)/g
const VALUE_ENDS = { '"': /"/g, '\'': /'/g, '': /(?=[\s>])/g }
const endTags = new Map<string, RegExp>()

/** Empty for a value with no quotes. */
type Quote = keyof typeof VALUE_ENDS

export type State =
  | { readonly mode: 'text' }
  | { readonly mode: 'comment' }
  | { readonly mode: 'raw-text', readonly element: string }
  | { readonly mode: 'tag', readonly element: string }
  | { readonly mode: 'before-value', readonly element: string }
  | { readonly mode: 'value', readonly element: string, readonly quote: Quote }

export const IN_TEXT: State = { mode: 'text' }

export interface Token {
  /**
   * - `start-tag` and `end-tag`: the `<` or `</` with the name.
   * - `attribute`: its name. `value`: its value, without quotes.
   * - `tag-end` and `self-closing`: the `>` or `/>` of a start tag.
   * - `no-tag`: what began like a start tag was none, as in `a<b && c<d`.
   */
  readonly kind: 'start-tag' | 'end-tag' | 'attribute' | 'value' | 'tag-end' | 'self-closing' | 'no-tag'
  /** Of the attribute, or else of the element. In lower case, unless the tokenizer keeps the case. */
  readonly name: string
  readonly start: number
  readonly end: number
}

export class Tokenizer {
  state = IN_TEXT
  #text = ''
  #offset = 0
  /** The name of the `ENCLOSING` element that is open. */
  #enclosing: string | undefined
  readonly #keepsCase: boolean

  /** In XML, letter case counts. */
  constructor ({ keepsCase = false } = {}) {
    this.#keepsCase = keepsCase
  }

  /** Goes on in this piece of text, from this offset. */
  feed (text: string, offset = 0): void {
    this.#text = text
    this.#offset = offset
  }

  /** Where in the piece it has read to. */
  get offset (): number {
    return this.#offset
  }

  /** Undefined when the piece is used up. */
  next (): Token | undefined {
    while (this.#offset < this.#text.length) {
      const token = this.#step(this.state)
      if (token !== undefined) return token
    }
    return undefined
  }

  /** Reads a piece of text only for the state that it ends in. */
  skip (text: string): void {
    this.feed(text)
    while (this.next() !== undefined);
  }

  /** In a start tag: passes over the attributes at once, which is much faster than reading each. Some may be left. */
  skipAttributes (): void {
    if (this.state.mode !== 'tag' || this.#enclosing !== undefined) return

    ATTRIBUTES.lastIndex = this.#offset
    ATTRIBUTES.test(this.#text)
    this.#offset = ATTRIBUTES.lastIndex
  }

  /** Goes on as after the start tag of this element. */
  enter (element: string): void {
    if (ENCLOSING.has(element)) this.#enclosing ??= element
    this.state = RAW_TEXT.has(element) ? { mode: 'raw-text', element } : IN_TEXT
  }

  /** Takes all up to the end tag of this element for text. */
  skipContent (element: string): void {
    this.state = { mode: 'raw-text', element }
  }

  /** Notes that something which is no text, such as an expression, stands here. After `=` it starts the value. */
  interrupt (): void {
    const { state } = this
    if (state.mode === 'before-value') this.state = { mode: 'value', element: state.element, quote: '' }
  }

  #step (state: State): Token | undefined {
    switch (state.mode) {
      case 'text': return this.#inText()
      case 'comment': return this.#skipPast(COMMENT_END)
      case 'raw-text': return this.#skipPast(beforeEndTag(state.element))
      case 'tag': return this.#inTag(state.element)
      case 'before-value': return this.#beforeValue(state.element)
      case 'value': return this.#inValue(state.element, state.quote)
    }
  }

  #inText (): Token | undefined {
    const match = this.#find(OPENING)
    if (match === undefined) return undefined

    if (match[0] === '<!') {
      this.state = { mode: 'comment' }
      return undefined
    }

    const element = this.#name(match[2] ?? '')
    if (match[1] === '/') {
      if (element === this.#enclosing) this.#enclosing = undefined
      return this.#token('end-tag', element, match.index)
    }

    this.state = { mode: 'tag', element }
    return this.#token('start-tag', element, match.index)
  }

  #inTag (element: string): Token | undefined {
    const match = this.#find(IN_TAG)
    if (match === undefined) return undefined

    switch (match[0]) {
      case '=':
        this.state = { mode: 'before-value', element }
        return undefined
      case '>':
        this.enter(element)
        return this.#token('tag-end', element, match.index)
      case '/>':
        this.state = IN_TEXT
        return this.#token('self-closing', element, match.index)
      case '':
        this.state = IN_TEXT
        return this.#token('no-tag', element, match.index)
      default:
        return this.#token('attribute', this.#name(match[0]), match.index)
    }
  }

  #beforeValue (element: string): undefined {
    const match = this.#find(VALUE_START)
    if (match !== undefined) this.state = { mode: 'value', element, quote: match[0] as Quote }
  }

  #inValue (element: string, quote: Quote): Token | undefined {
    const start = this.#offset
    const match = this.#find(VALUE_ENDS[quote])
    if (match === undefined) return undefined

    this.state = { mode: 'tag', element }
    return { kind: 'value', name: element, start, end: match.index }
  }

  #skipPast (end: RegExp): undefined {
    if (this.#find(end) !== undefined) this.state = IN_TEXT
  }

  /** Moves past the next match, or to the end of the piece. */
  #find (pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.#offset
    const match = pattern.exec(this.#text)
    if (this.#enclosing !== undefined && this.#stopsAtEndTag(this.#enclosing, match?.index)) return undefined

    this.#offset = match === null ? this.#text.length : pattern.lastIndex
    return match ?? undefined
  }

  /** Goes back to text at the end tag of this element, if that comes before the offset `limit`. */
  #stopsAtEndTag (element: string, limit: number | undefined): boolean {
    if (this.state.mode === 'text') return false

    const index = this.#text.slice(this.#offset, limit).search(beforeEndTag(element))
    if (index === -1) return false

    this.#offset += index
    this.state = IN_TEXT
    return true
  }

  #name (written: string): string {
    return this.#keepsCase ? written : written.toLowerCase()
  }

  #token (kind: Token['kind'], name: string, start: number): Token {
    return { kind, name, start, end: this.#offset }
  }
}

function beforeEndTag (element: string): RegExp {
  let pattern = endTags.get(element)
  if (pattern === undefined) {
    pattern = new RegExp(`(?=</${element}(?:[\\s/>]|$))`, 'gi')
    endTags.set(element, pattern)
  }
  return pattern
}
