// Marks the first element of each instance, so that the browser can start it with its data.
import { fault } from '../../errors.js'
import { escapeAttribute } from '../../html/escape.js'
import { Attributes } from '../../html/attributes.js'
import { Hole } from '../../template/markers.js'
import type { Render } from '../../template/render.js'
import { locate, type Site } from '../../template/source.js'

/** A comment, or the name in a start tag. A marker reads as a tag called `tH"`. */
const OPENING = /<(?:!--|([a-z][^\s/>]*))/gi
/** These show nothing, so none is the element that a script works on. */
const SKIPPED = /^(?:base|head|link|meta|(noscript|script|style|title))$/i

/** One rendering of a template that has a client script. */
export class Instance {
  #data: Record<string, unknown> | undefined
  #json = '{}'
  /** Where `{% client %}` ran, if it did. */
  #site: Site | undefined
  #marked = false
  #waiting = false

  constructor (private readonly attribute: string) {}

  /** `{% client %}`. A second one adds to the first. */
  give (site: Site, attrs: Attributes): void {
    if (this.#marked) {
      throw fault('FST_TH_CLIENT', '{% client %} ran after its instance was printed.', 'Move it to the top of the template, out of any body that renders later.')
    }
    this.#site = site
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
  mark (render: Render, site: Site, text: string, more: boolean): string {
    if (this.#marked) return text
    if (!this.#waiting) {
      const at = firstElement(text)
      if (at === -1) return this.#missing(text, more)
      if (!text.startsWith('<tH"', text.lastIndexOf('<', at - 1))) return this.#insert(render, text, at)
      this.#waiting = true
    }
    // What comes first is still to be filled in. A hole's text is read when the render has ended, and by then the element is known.
    let marked: string | undefined
    return render.mark(Object.defineProperty(new Hole(site, render.chain), 'text', { get: () => (marked ??= this.#markFilled(render, text)) }))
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
    return `${text.slice(0, at)} ${this.attribute}="${render.state.collector.printer.seal.key}${escapeAttribute(this.#json)}"${text.slice(at)}`
  }

  #missing (text: string, more: boolean): string {
    if (more || this.#site === undefined || text.includes('<') || text.trim() === '') return text
    throw locate(fault('FST_TH_CLIENT', 'The template gives its client code data, but prints no element to start it on.', 'Put an element around its text.'), this.#site)
  }
}

/** Where the name of the first element ends, or -1. */
function firstElement (text: string): number {
  OPENING.lastIndex = 0
  for (let match; (match = OPENING.exec(text)) !== null;) {
    const name = match[1]
    const skipped = name === undefined ? undefined : SKIPPED.exec(name)
    if (skipped === null) return OPENING.lastIndex
    if (skipped !== undefined && skipped[1] === undefined) continue
    const end = text.slice(match.index).search(name === undefined ? /-->/ : new RegExp(`</${name}`, 'i'))
    if (end === -1) break
    OPENING.lastIndex = match.index + end
  }
  return -1
}
