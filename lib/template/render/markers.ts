// Markers stand in a render's text for what is not known yet: async results, placeholders, stacks.
//
// A marker is `<tH"`, a secret, a number and `>`. It looks like a tag, has both letter cases and a
// quote, so that a filter which would have changed the real content changes the marker and is caught.
// The secret is in C1 control characters: they keep V8's strings at one byte a character, and no
// filter that is after letters or white space meets them by chance.
import { escapeQuotes, escapeText } from '../../html/escape.js'
import { Html, isSafe, Markup } from '../../html/markup.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import { randomTexts } from '../../support/random.js'
import { locate, type Call, type TagLocation } from '../parse/source.js'

/** What a marker stands for. */
export interface Marker {
  readonly location: TagLocation
  readonly chain: Call | undefined
}

/** Text that comes later, and may have markers of its own. */
export class Hole implements Marker {
  text = ''

  constructor (readonly location: TagLocation, readonly chain: Call | undefined) {}
}

/** A hole that async work fills, and that other async work can therefore wait for. */
export class AsyncHole extends Hole {
  #filled = false
  #promise: Promise<void> | undefined
  #resolve: (() => void) | undefined

  fill (text: string): void {
    this.text = text
    this.#filled = true
    this.#resolve?.()
  }

  /** Undefined once it is filled. */
  get pending (): Promise<void> | undefined {
    return this.#filled ? undefined : this.#promise ??= new Promise(resolve => { this.#resolve = resolve })
  }
}

export type Piece = string | Marker

const OPEN = '<tH"'
/** Text is escaped as a whole when a `set` block is printed without `safe`, or when markup becomes an attribute's value. Its holes then are too. */
const FORMS = [undefined, escapeText, escapeQuotes].map(escape => ({ escape, open: escape?.(OPEN) ?? OPEN, close: escape?.('>') ?? '>' }))
const NOT_SPACE = /\S/g
const secret = randomTexts(Uint8Array.from({ length: 32 }, (_, index) => 0x80 + index), 12)

/** Starts the secret of every render, so that a marker which strays from another render is found too. */
const PROCESS_SECRET = secret().slice(0, 8)

const ENCODED_SECRET = encodeURIComponent(PROCESS_SECRET)

export class Markers {
  readonly #secret = PROCESS_SECRET + secret()
  readonly #marks: Marker[] = []
  #firstAsync: Marker | undefined

  add (mark: Marker): string {
    if (mark instanceof AsyncHole) this.#firstAsync ??= mark
    return `${OPEN}${this.#secret}${this.#marks.push(mark) - 1}>`
  }

  /** Cuts text at its markers, with each hole replaced by its own parts. */
  split (text: string, parts: Piece[] = []): Piece[] {
    if (this.#firstAsync !== undefined && text.includes(ENCODED_SECRET)) throw this.#damaged(this.#firstAsync)
    let start = 0
    for (let at = text.indexOf(PROCESS_SECRET); at !== -1; at = text.indexOf(PROCESS_SECRET, start)) {
      const { mark, end } = this.#read(text, at)
      const form = formAt(text, at, end)
      if (mark === undefined && !text.startsWith(this.#secret.slice(0, -1), at)) throw stray()
      if (mark === undefined || form === undefined) throw this.#damaged(mark)
      const before = text.slice(start, at - form.open.length)
      if (before !== '') parts.push(before)
      if (form.escape !== undefined) parts.push(form.escape(this.#complete(mark)))
      else if (mark instanceof Hole) this.split(mark.text, parts)
      else parts.push(mark)
      start = end + form.close.length
    }
    if (start < text.length) parts.push(start === 0 ? text : text.slice(start))
    return parts
  }

  /** `text` with each async hole that is filled replaced by its text. What is still to come is added to `waits`. */
  fillIn (text: string, waits: Array<Promise<void>>): string {
    let result = ''
    let start = 0
    const opening = OPEN + this.#secret
    for (let at = text.indexOf(opening); at !== -1; at = text.indexOf(opening, at + 1)) {
      const { mark, end } = this.#read(text, at + OPEN.length)
      if (!(mark instanceof AsyncHole) || text[end] !== '>') continue
      if (mark.pending === undefined) {
        result += text.slice(start, at) + this.fillIn(mark.text, waits)
        start = end + 1
      } else {
        waits.push(mark.pending)
      }
    }
    return result + text.slice(start)
  }

  /** Whether this is text that may hold an async hole. Slots and bags are not asked, since that would render them. */
  isIn (value: unknown): boolean {
    if (this.#firstAsync === undefined) return false
    return (typeof value === 'string' || (isSafe(value) && (value instanceof Html || !(value instanceof Markup)))) && value.toString().includes(this.#secret)
  }

  /** `text` with all its async holes filled in. A promise only if that takes waiting. */
  filled (text: string): string | Promise<string> {
    const waits: Array<Promise<void>> = []
    const result = this.fillIn(text, waits)
    return waits.length === 0 ? result : Promise.all(waits).then(() => this.filled(result))
  }

  /** Whether `text` is white space, apart from async holes that may yet be filled with no more than that. */
  isBlankSoFar (text: string): boolean {
    for (let at = 0; ;) {
      NOT_SPACE.lastIndex = at
      if (!NOT_SPACE.test(text)) return true
      const start = NOT_SPACE.lastIndex - 1
      if (!text.startsWith(OPEN, start)) return false
      const { mark, end } = this.#read(text, start + OPEN.length)
      if (!(mark instanceof AsyncHole) || !this.isBlankSoFar(mark.text)) return false
      at = end + 1
    }
  }

  /** Fails unless each marker that went into a filter came out of it. Gives an async hole among them, if there is one. */
  checkFilter (name: string, input: string, output: unknown): Marker | undefined {
    const given = this.#find(input)
    if (given.size === 0) return undefined
    const kept = this.#find(typeof output === 'string' || output instanceof String ? output.toString() : '')
    for (const mark of given) {
      if (kept.has(mark)) continue
      throw fault('FST_TH_DAMAGED_PLACEHOLDER', `The filter \`${name}\` was given text in which ${describe(mark)} is still to be filled in.`,
        'Apply the filter inside that part, or to text without it.')
    }
    return [...given].find(mark => mark instanceof AsyncHole)
  }

  #find (text: string): Set<Marker> {
    const found = new Set<Marker>()
    for (let at = text.indexOf(this.#secret); at !== -1; at = text.indexOf(this.#secret, at + 1)) {
      const { mark, end } = this.#read(text, at)
      if (mark !== undefined && formAt(text, at, end) !== undefined) found.add(mark)
    }
    return found
  }

  #read (text: string, at: number): { mark: Marker | undefined, end: number } {
    const first = at + this.#secret.length
    let end = first
    let index = 0
    for (let digit = text.charCodeAt(end) - 48; digit >= 0 && digit <= 9; digit = text.charCodeAt(++end) - 48) index = index * 10 + digit
    return { mark: end > first && text.startsWith(this.#secret, at) ? this.#marks[index] : undefined, end }
  }

  /** The text of a hole that holds no placeholder. */
  #complete (mark: Marker): string {
    const parts = mark instanceof Hole ? this.split(mark.text) : [mark]
    const placeholder = parts.find(part => typeof part !== 'string')
    if (placeholder !== undefined) throw this.#damaged(placeholder)
    return (parts as string[]).join('')
  }

  #damaged (mark: Marker = this.#marks[0]!): TagHelpersError {
    const problem = `The text around ${describe(mark)} was escaped or changed before it was filled in.`
    const fix = 'Print captured markup with `| safe`. Change text only inside that part, or, in a helper, after `await settle(content())`.'
    return locate(fault('FST_TH_DAMAGED_PLACEHOLDER', problem, fix), mark.location, mark.chain)
  }
}

/** For a render that has made no marker of its own. */
export function refuseMarkers (text: string): void {
  if (text.includes(PROCESS_SECRET)) throw stray()
}

function stray (): TagHelpersError {
  return fault('FST_TH_DAMAGED_PLACEHOLDER', 'The page holds text that was cut, or kept from another render, before its async parts or placeholders were filled in.',
    'Cache or change only finished HTML, such as that of `app.view()`.')
}

function formAt (text: string, secret: number, end: number): typeof FORMS[number] | undefined {
  for (const form of FORMS) if (text.startsWith(form.open, secret - form.open.length) && text.startsWith(form.close, end)) return form
  return undefined
}

function describe ({ location }: Marker): string {
  return `${location.tag === '' ? 'an async part' : `<${location.tag}>`} (${location.template}:${location.line})`
}
