// Markers stand in a render's text for what is not known yet: async results, placeholders, stacks.
//
// A marker is `<tH"`, a secret, a number and `>`. It looks like a tag, has both letter cases and a
// quote, so that a filter which would have changed the real content changes the marker and is caught.
// The secret is in C1 control characters: they keep V8's strings at one byte a character, and no
// filter that is after letters or white space meets them by chance.
import { randomFillSync } from 'node:crypto'
import { fault, type TagHelpersError } from '../errors.js'
import { escapeText } from '../html/escape.js'
import { locate, type Call, type Site } from './source.js'

/** What a marker stands for. */
export interface Mark {
  readonly site: Site
  readonly chain: Call | undefined
}

/** Text that comes later, and may have markers of its own. */
export class Hole implements Mark {
  text = ''

  constructor (readonly site: Site, readonly chain: Call | undefined) {}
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

export type Part = string | Mark

const OPEN = '<tH"'
const ESCAPED_OPEN = escapeText(OPEN)
const ESCAPED_CLOSE = escapeText('>')
const NOT_SPACE = /\S/g
const SECRET_LENGTH = 12
const pool = Buffer.alloc(SECRET_LENGTH * 256)
let used = pool.length

function secret (): string {
  if (used === pool.length) {
    randomFillSync(pool)
    for (let index = 0; index < pool.length; index++) pool[index] = 0x80 | (pool[index]! & 0x1f)
    used = 0
  }
  return pool.toString('latin1', used, used += SECRET_LENGTH)
}

/** Starts the secret of every render, so that a marker which strays from another render is found too. */
const PROCESS_SECRET = secret().slice(0, 8)

export class Markers {
  readonly #secret = PROCESS_SECRET + secret()
  readonly #marks: Mark[] = []

  add (mark: Mark): string {
    return `${OPEN}${this.#secret}${this.#marks.push(mark) - 1}>`
  }

  /** Cuts text at its markers, with each hole replaced by its own parts. */
  split (text: string, parts: Part[] = []): Part[] {
    let start = 0
    for (let at = text.indexOf(PROCESS_SECRET); at !== -1; at = text.indexOf(PROCESS_SECRET, start)) {
      const { mark, end } = this.#read(text, at)
      const intact = text.startsWith(OPEN, at - OPEN.length) && text[end] === '>'
      const escaped = !intact && text.startsWith(ESCAPED_OPEN, at - ESCAPED_OPEN.length) && text.startsWith(ESCAPED_CLOSE, end)
      if (mark === undefined || !(intact || escaped)) throw this.#damaged(mark)
      const before = text.slice(start, at - (intact ? OPEN : ESCAPED_OPEN).length)
      if (before !== '') parts.push(before)
      if (escaped) parts.push(this.#escape(mark))
      else if (mark instanceof Hole) this.split(mark.text, parts)
      else parts.push(mark)
      start = end + (intact ? 1 : ESCAPED_CLOSE.length)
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

  /** Fails unless each marker that went into a filter came out of it. */
  checkFilter (name: string, input: string, output: unknown): void {
    const given = this.#find(input)
    if (given.size === 0) return
    const kept = this.#find(typeof output === 'string' || output instanceof String ? output.toString() : '')
    for (const mark of given) {
      if (kept.has(mark)) continue
      throw fault('FST_TH_DAMAGED_PLACEHOLDER', `The filter \`${name}\` was given text in which ${describe(mark)} is still to be filled in.`,
        'Apply the filter inside that part, or to text without it.')
    }
  }

  #find (text: string): Set<Mark> {
    const found = new Set<Mark>()
    for (let at = text.indexOf(this.#secret); at !== -1; at = text.indexOf(this.#secret, at + 1)) {
      const { mark, end } = this.#read(text, at)
      const opened = text.startsWith(OPEN, at - OPEN.length) || text.startsWith(ESCAPED_OPEN, at - ESCAPED_OPEN.length)
      if (mark !== undefined && opened && (text[end] === '>' || text.startsWith(ESCAPED_CLOSE, end))) found.add(mark)
    }
    return found
  }

  #read (text: string, at: number): { mark: Mark | undefined, end: number } {
    const first = at + this.#secret.length
    let end = first
    let index = 0
    for (let digit = text.charCodeAt(end) - 48; digit >= 0 && digit <= 9; digit = text.charCodeAt(++end) - 48) index = index * 10 + digit
    return { mark: end > first && text.startsWith(this.#secret, at) ? this.#marks[index] : undefined, end }
  }

  /** Text that was escaped as a whole, as a `set` block printed without `safe` is, has its holes escaped too. */
  #escape (mark: Mark): string {
    const parts = mark instanceof Hole ? this.split(mark.text) : [mark]
    const placeholder = parts.find(part => typeof part !== 'string')
    if (placeholder !== undefined) throw this.#damaged(placeholder)
    return escapeText((parts as string[]).join(''))
  }

  #damaged (mark: Mark = this.#marks[0]!): TagHelpersError {
    const problem = `The text around ${describe(mark)} was escaped, changed or taken from another render before it was filled in.`
    const fix = 'Print captured markup with `| safe`, and change text only inside that part.'
    return locate(fault('FST_TH_DAMAGED_PLACEHOLDER', problem, fix), mark.site, mark.chain)
  }
}

function describe ({ site }: Mark): string {
  return `${site.tag === '' ? 'an async part' : `<${site.tag}>`} (${site.template}:${site.line})`
}
