// Marks the first element of each instance, so that the browser can start it with its data.
import { Attributes } from '../../html/attributes.js'
import { escapeAttribute } from '../../html/escape.js'
import { fault } from '../../support/errors.js'
import { locate, type TagLocation } from '../../template/parse/source.js'
import { Hole } from '../../template/render/markers.js'
import type { Render, Steps } from '../../template/render/render.js'

const MARKER = '<tH"'
/** A comment, a marker, or the name in a start tag. */
const OPENING = /<(?:!--|(tH"|[a-z][^\s/>]*))/gi
/** A value may hold `<` and `>`, and a marker, which has a quote of its own. */
const REST_OF_TAG = /^(?:<tH"[^>]*>|=\s*"(?:<tH"|[^"])*"|=\s*'[^']*'|[^>])*>?/
const MARKS = /(?: data-th-[\w-]+="[^"]*")*/y
/** These show nothing, so none is the element that a script works on. */
const SKIPPED = /^(?:base|head|link|meta|(noscript|script|style|title))$/i

/** One rendering of a template that has a client script. */
export class Instance {
  #data: Record<string, unknown> | undefined
  #json = '{}'
  /** Where `{% client %}` ran, if it did. */
  #location: TagLocation | undefined
  #marked = false
  /** The hole in which an earlier text waits to be marked. */
  #waiting = ''
  #postponed = false

  /** `nested` says that a `{% client %}` stands inside a statement or a tag, whose body may run late. */
  constructor (private readonly attribute: string, private readonly nested: boolean) {}

  /** `{% client %}`. A second one adds to the first. */
  give (location: TagLocation, attrs: Attributes): void {
    if (this.#marked) {
      throw fault('FST_TH_CLIENT', '{% client %} ran after its instance was printed.', 'Move it to the top of the template, out of any body that renders later.')
    }
    this.#location = location
    const data = this.#data ??= Object.create(null) as Record<string, unknown>
    for (const { name, value } of Attributes.list(attrs)) data[name] = value instanceof String ? value.toString() : value
    try {
      this.#json = JSON.stringify(data)
    } catch (error) {
      const problem = `The data of {% client %} cannot be written as JSON: ${(error as Error).message.split('\n')[0]}.`
      throw fault('FST_TH_CLIENT', problem, 'Give only what the browser needs, with no BigInt and no circle.', error)
    }
  }

  /** `text` with the attribute in its first element. With `more`, a later call may bring that element. */
  mark (render: Render, location: TagLocation, text: string, more: boolean): string {
    if (this.#marked) return text
    if (render.markers !== undefined && (this.#waiting !== '' || this.#isEarly(render, text))) {
      return (this.#waiting = render.settle(location, this.#markLater(render, location, text, this.#waiting)))
    }
    return firstElement(text) === -1 ? this.#missing(text, more) : this.#markNow(render, location, text)
  }

  /** Whether async work has yet to bring the element, or may yet run a `{% client %}`. */
  #isEarly (render: Render, text: string): boolean {
    return render.markers!.isIn(text) && (this.nested || isMarker(text, firstElement(text)))
  }

  /** It leaves an async hole, which a test of a slot and a helper's `settle` can wait for and look into. */
  * #markLater (render: Render, location: TagLocation, text: string, before: string): Steps {
    const markers = render.markers!
    const earlier = markers.filled(before)
    if (typeof earlier !== 'string') yield earlier
    while (!this.#marked) {
      const waits: Array<Promise<void>> = []
      text = markers.fillIn(text, waits)
      if (waits.length === 0 || !this.#isEarly(render, text)) return this.#markNow(render, location, text)
      yield Promise.all(waits)
    }
    return text
  }

  #markNow (render: Render, location: TagLocation, text: string): string {
    const at = firstElement(text)
    if (at === -1) return text
    if (!this.#postponed && !isMarker(text, at)) return this.#insert(render, text, at)
    this.#postponed = true
    // A placeholder or a stack comes first. A hole's text is read when the render has ended, and by then the element is known.
    let marked: string | undefined
    return render.mark(Object.defineProperty(new Hole(location, render.chain), 'text', { get: () => (marked ??= this.#markFilled(render, text)) }))
  }

  #markFilled (render: Render, text: string): string {
    return render.split(text).map(part => {
      if (typeof part !== 'string') return render.mark(part)
      const at = this.#marked ? -1 : firstElement(part)
      return at === -1 ? part : this.#insert(render, part, at)
    }).join('')
  }

  #insert (render: Render, text: string, at: number): string {
    this.#marked = true
    const opening = ` ${this.attribute}="${render.state.collector.printer.secrets.key}`
    const data = escapeAttribute(this.#json)
    // A template that starts with its slot, or with itself, shares its element with an inner instance. HTML would drop a second attribute.
    MARKS.lastIndex = at
    const inner = MARKS.exec(text)![0].indexOf(opening)
    if (inner === -1) return `${text.slice(0, at)}${opening}${data}"${text.slice(at)}`
    const cut = at + inner + opening.length
    return `${text.slice(0, cut)}${data},${text.slice(cut)}`
  }

  #missing (text: string, more: boolean): string {
    if (more || this.#location === undefined || text.includes('<') || text.trim() === '') return text
    throw locate(fault('FST_TH_CLIENT', 'The template gives its client code data, but prints no element to start it on.', 'Put an element around its text.'), this.#location)
  }
}

function isMarker (text: string, nameEnd: number): boolean {
  return nameEnd !== -1 && text.startsWith(MARKER, nameEnd - MARKER.length)
}

/** Where the name of the first element ends, or -1. */
function firstElement (text: string): number {
  OPENING.lastIndex = 0
  for (let match; (match = OPENING.exec(text)) !== null;) {
    const name = match[1]
    const skipped = name === undefined ? undefined : SKIPPED.exec(name)
    if (skipped === null) return OPENING.lastIndex
    const closer = skipped === undefined ? /-->/ : skipped[1] === undefined ? REST_OF_TAG : new RegExp(`</${name}`, 'i')
    const end = closer.exec(text.slice(match.index))
    if (end === null) break
    OPENING.lastIndex = match.index + end.index + end[0].length
  }
  return -1
}
