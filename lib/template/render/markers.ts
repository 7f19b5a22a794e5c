// Markers stand in a render's text for what is not known yet: async results, placeholders, stacks.
//
// A marker is `<tH"`, a secret, a number and `>`. It looks like a tag, has both letter cases and a
// quote, so that a filter which would have changed the real content changes the marker and is caught.
// The secret is in C1 control characters: they keep V8's strings at one byte a character, and no
// filter that is after letters or white space meets them by chance.
import { fault, type TagHelpersError } from '../../support/errors.js'
import { randomTexts } from '../../support/random.js'
import { locate } from '../parse/source.js'
import { AsyncHole, Hole, type Marker, type Piece, type Waits } from './holes.js'
import { formBefore, MARKER_START, type Form } from './marker-forms.js'

/** One marker in a text. */
interface Match {
  readonly marker: Marker
  readonly escape: Form['escape']
  readonly start: number
  readonly end: number
}

const newSecret = randomTexts(Uint8Array.from({ length: 32 }, (_, index) => 0x80 + index), 12)

/** Starts the secret of every render, so that a marker which strays from another render is found too. */
const PROCESS_SECRET = newSecret().slice(0, 8)
const ENCODED_SECRET = encodeURIComponent(PROCESS_SECRET)

/** Unicode's character for an object in a text. */
const OBJECT = '\ufffc'
const ZERO = 48

export class Markers {
  readonly #secret = PROCESS_SECRET + newSecret()
  readonly #markers: Marker[] = []
  #firstAsync: Marker | undefined

  /** Gives the text that stands for it. */
  add (marker: Marker): string {
    if (marker instanceof AsyncHole) this.#firstAsync ??= marker

    const index = this.#markers.push(marker) - 1
    return `${MARKER_START}${this.#secret}${index}>`
  }

  /** Cuts finished text at its markers, with each hole replaced by its own pieces. A damaged marker is an error. */
  split (text: string, pieces: Piece[] = []): Piece[] {
    if (this.#firstAsync !== undefined && text.includes(ENCODED_SECRET)) throw damaged(this.#firstAsync)

    let from = 0
    for (let at = text.indexOf(PROCESS_SECRET); at !== -1; at = text.indexOf(PROCESS_SECRET, from)) {
      const match = this.#matchAt(text, at)
      if (match === undefined) throw this.#explain(text, at)

      const { marker, escape, start, end } = match
      if (start > from) pieces.push(text.slice(from, start))

      if (escape !== undefined) pieces.push(escape(this.#plainText(marker)))
      else if (marker instanceof Hole) this.split(marker.text, pieces)
      else pieces.push(marker)
      from = end
    }

    if (from < text.length) pieces.push(text.slice(from))
    return pieces
  }

  /** Whether a text may have a marker. */
  isIn (text: string): boolean {
    return text.length > this.#secret.length && text.includes(this.#secret)
  }

  /** The markers that are whole in a text. */
  in (text: string): Marker[] {
    return this.#matches(text).map(({ marker }) => marker)
  }

  hasAsyncHole (text: string): boolean {
    return this.isIn(text) && this.#matches(text).some(({ marker }) => marker instanceof AsyncHole)
  }

  /** `text` with each async hole that is filled replaced by its text. What is still to come is added to `waits`. */
  fillIn (text: string, waits: Waits): string {
    return this.#replace(text, ({ marker, escape }) => {
      if (!(marker instanceof AsyncHole)) return undefined

      const { pending } = marker
      if (pending !== undefined) {
        waits.push(pending)
        return undefined
      }

      const filled = this.fillIn(marker.text, waits)
      return escape === undefined ? filled : escape(filled)
    })
  }

  /** For text that is measured and not printed. Each stack and placeholder in it is one character that shows. */
  toMeasure (text: string): string {
    return this.#replace(text, ({ marker }) => marker instanceof AsyncHole ? undefined : OBJECT)
  }

  /** Whether `text` is white space, apart from async holes that may yet be filled with no more than that. */
  isBlankSoFar (text: string): boolean {
    const notSpace = /\S/g

    while (notSpace.test(text)) {
      const start = notSpace.lastIndex - 1
      const secret = '<&'.includes(text[start]!) ? text.indexOf(this.#secret, start) : -1
      const match = secret === -1 ? undefined : this.#matchAt(text, secret)
      if (match?.start !== start || !(match.marker instanceof AsyncHole)) return false
      if (!this.isBlankSoFar(match.marker.text)) return false

      notSpace.lastIndex = match.end
    }
    return true
  }

  /** Where `replacement` gives undefined, the marker stays. */
  #replace (text: string, replacement: (match: Match) => string | undefined): string {
    let result = ''
    let from = 0

    for (const match of this.#matches(text)) {
      const replaced = replacement(match)
      if (replaced === undefined) continue

      result += text.slice(from, match.start) + replaced
      from = match.end
    }
    return result + text.slice(from)
  }

  #matches (text: string): Match[] {
    const matches: Match[] = []
    for (let at = text.indexOf(this.#secret); at !== -1; at = text.indexOf(this.#secret, at + 1)) {
      const match = this.#matchAt(text, at)
      if (match !== undefined) matches.push(match)
    }
    return matches
  }

  /** The marker whose secret starts at `at`, if it is one of ours and whole. */
  #matchAt (text: string, at: number): Match | undefined {
    const { marker, end } = this.#readNumber(text, at)
    const form = formBefore(text, at)
    if (marker === undefined || form === undefined || !text.startsWith(form.close, end)) return undefined

    return { marker, escape: form.escape, start: at - form.open.length, end: end + form.close.length }
  }

  #readNumber (text: string, at: number): { marker: Marker | undefined, end: number } {
    const first = at + this.#secret.length
    let end = first
    let index = 0

    while (isDigit(text.charCodeAt(end))) {
      index = index * 10 + text.charCodeAt(end) - ZERO
      end++
    }

    const isOurs = end > first && text.startsWith(this.#secret, at)
    return { marker: isOurs ? this.#markers[index] : undefined, end }
  }

  /** The text of a hole that holds no placeholder. */
  #plainText (marker: Marker): string {
    if (!(marker instanceof Hole)) throw damaged(marker)

    let text = ''
    for (const piece of this.split(marker.text)) {
      if (typeof piece !== 'string') throw damaged(piece)
      text += piece
    }
    return text
  }

  /** The error for a secret that is no part of a whole marker. */
  #explain (text: string, at: number): TagHelpersError {
    const { marker } = this.#readNumber(text, at)
    if (marker !== undefined) return damaged(marker)

    const isOurs = text.startsWith(this.#secret.slice(0, -1), at)
    return isOurs ? damaged(this.#markers[0]!) : stray()
  }
}

/** For a render that has made no marker of its own. */
export function refuseMarkers (text: string): void {
  if (text.includes(PROCESS_SECRET)) throw stray()
}

export function describeMarker ({ location }: Marker): string {
  const what = location.tag === '' ? 'an async part' : `<${location.tag}>`
  return `${what} (${location.template}:${location.line})`
}

function isDigit (code: number): boolean {
  return code >= ZERO && code <= ZERO + 9
}

function damaged (marker: Marker): TagHelpersError {
  const problem = `The text around ${describeMarker(marker)} was escaped or changed before it was filled in.`
  const fix = 'Print captured markup with `| safe`. ' +
    'Change text only inside that part, or, in a helper, after `await settle(content())`.'
  return locate(fault('FST_TH_DAMAGED_PLACEHOLDER', problem, fix), marker.location, marker.chain)
}

function stray (): TagHelpersError {
  const problem = 'The page holds text that was cut, or kept from another render, ' +
    'before its async parts or placeholders were filled in.'
  const fix = 'Cache or change only finished HTML, such as that of `app.view()`.'
  return fault('FST_TH_DAMAGED_PLACEHOLDER', problem, fix)
}
