// Finds the URLs in the text of a style sheet.

export interface Reference {
  readonly url: string
  readonly isImport: boolean
  /** It is a string with no `url()` around it. */
  readonly isString: boolean
  /** Of the URL as written, without its quotes. */
  readonly start: number
  readonly end: number
}

/** Finds only where a token starts. Matching a whole token would overflow the stack on a large data: URL. */
const TOKEN = /\/\*|["'();{}]|\\[^]|@(?:import|namespace)\b|(?<![\w-])(?:url\(\s*|(?:-webkit-)?image-set\()/gi
const ESCAPE = /\\(?:([\da-f]{1,6})\s?|\r?\n|([^]))/gi
const MAX_CODE_POINT = 0x10ffff

export function findReferences (text: string): Reference[] {
  return new Scanner(text).scan()
}

class Scanner {
  readonly #references: Reference[] = []
  /** The brackets that are open here: `url(`, `image-set(`, or `(` for any other. */
  #open: string[] = []
  /** The at-rule whose first value is still to come. */
  #rule = ''

  constructor (private readonly text: string) {}

  scan (): Reference[] {
    const tokens = new RegExp(TOKEN)

    let match = tokens.exec(this.text)
    while (match !== null) {
      const token = match[0].trimEnd().toLowerCase()
      tokens.lastIndex = this.#read(token, tokens.lastIndex)
      match = tokens.exec(this.text)
    }

    return this.#references
  }

  /** `start` is just after the token. Gives where to look for the next one. */
  #read (token: string, start: number): number {
    if (token === '/*') return this.#skipComment(start)
    if (isQuote(token)) return this.#readString(token, start)
    if (token === 'url(' && !isQuote(this.text[start])) return this.#readBareUrl(start)

    if (token.startsWith('@')) this.#rule = token
    else if (!token.startsWith('\\')) this.#notePunctuation(token)

    return start
  }

  #skipComment (start: number): number {
    const end = this.text.indexOf('*/', start)
    return end === -1 ? this.text.length : end + '*/'.length
  }

  #readString (quote: string, start: number): number {
    const end = endOf(this.text, start, quote, '\n')

    const bracket = this.#open.at(-1)
    const isInUrlFunction = bracket !== undefined && bracket !== '('
    if (isInUrlFunction || this.#rule !== '') this.#add(start, end, bracket !== 'url(')

    return end + 1
  }

  #readBareUrl (start: number): number {
    const end = endOf(this.text, start, ')')
    const written = this.text.slice(start, end).trimEnd()
    this.#add(start, start + written.length, false)

    return end + 1
  }

  #notePunctuation (token: string): void {
    if (token === ')') {
      this.#open.pop()
      return
    }

    if (token.endsWith('(')) this.#open.push(token)
    else this.#open = []

    // In `@import url("a.css")` the value is still to come.
    if (token !== 'url(') this.#rule = ''
  }

  #add (start: number, end: number, isString: boolean): void {
    const rule = this.#rule
    this.#rule = ''

    // A namespace looks like a URL, but is only a name.
    if (rule === '@namespace') return

    const url = unescape(this.text.slice(start, end)).trim()
    this.#references.push({ url, isImport: rule === '@import', isString, start, end })
  }
}

function isQuote (text: string | undefined): boolean {
  return text === '"' || text === '\''
}

/** The index of the first closer that is not escaped, or the end of the text. */
function endOf (text: string, start: number, closer: string, otherCloser = closer): number {
  let index = start

  while (index < text.length) {
    const char = text[index]
    if (char === closer || char === otherCloser) return index

    if (char === '\\') index += text.startsWith('\r\n', index + 1) ? 2 : 1
    index++
  }

  return text.length
}

function unescape (written: string): string {
  return written.replace(ESCAPE, (_, hex?: string, char?: string) => {
    if (hex === undefined) return char ?? ''
    return String.fromCodePoint(Math.min(parseInt(hex, 16), MAX_CODE_POINT))
  })
}
