// The renders of one request, and the reply that is finished from them.
//
// A handler is given each render as a string, and may send it, change it, or put it into another. So the latest
// ones are kept with their pieces: one that comes back as it was can still take what is declared later.
import type { Collector, Contribution } from '../assets/collector.js'
import { asDeclarations, type Push } from '../assets/declare/declaration.js'
import { isDocument } from '../html/document.js'
import { describeLocation } from '../support/errors.js'
import type { Piece } from '../template/render/holes.js'
import { bind, type Binding, type Rendered } from '../template/render/rendered.js'
import { Assembler, type Assembled } from './assembler.js'
import { eventWithAssets, type EventFields } from './events.js'
import { idPrefixFor } from './ids.js'

export interface Page extends Assembled {
  /** Undefined for a reply that code put together. */
  readonly pieces: readonly Piece[] | undefined
}

/** A reply is made of the latest renders, and a request that streams may have thousands. */
const KEPT_PAGES = 8

const BARE_FRAGMENT = 'The fragment is sent without its assets, since the type of the reply is not text/html.'

export class Pages implements Binding {
  /** The request headers that the reply depends on. */
  vary: Set<string> | undefined = undefined
  #assembler: Assembler
  #latest: Page[] = []

  constructor (readonly collector: Collector) {
    this.#assembler = new Assembler(collector)
  }

  get isEmpty (): boolean {
    return this.#latest.length === 0
  }

  get assembler (): Assembler {
    return this.#assembler
  }

  key (): string {
    return this.collector.printer.secrets.key
  }

  idPrefix (own: string): string {
    return idPrefixFor(this.collector.request, own)
  }

  varyOn (headers: readonly string[]): void {
    for (const header of headers) {
      this.vary ??= new Set()
      this.vary.add(header)
    }
  }

  /** Prints a rendered value for this request. `contribution` is the place of its declarations in the order. */
  add (rendered: Rendered, contribution: Contribution): Page {
    const { collector } = this
    const { pieces, declarations, vary } = bind(rendered, this)
    this.varyOn(vary)
    collector.fill(contribution, asDeclarations(declarations))

    try {
      // Without a request, a fragment gets its assets at once, since no reply will add them.
      return this.#keep(this.#assembler.assemble(pieces, this.#latest, collector.request === undefined), pieces)
    } catch (error) {
      collector.fill(contribution, [])
      throw error
    }
  }

  /** For an error page: forgets the renders so far, and all but the first `size` contributions. */
  dropAfter (size: number): void {
    this.#latest = []
    this.collector.dropAfter(size)
  }

  /** Whether one of the latest renders gave this text. */
  has (text: string): boolean {
    return this.#pageOf(text) !== undefined
  }

  /** An HTML reply with all that the request has collected. A second call adds only what is new. */
  finish (payload: string): string {
    const page = this.#pageOf(payload)
    if (page?.revision === this.collector.revision) return payload

    if (page?.pieces !== undefined) {
      const others = this.#latest.filter(other => other !== page)
      return Object.assign(page, this.#assembler.assemble(page.pieces, others, true)).html
    }

    return this.#keep(this.#assembler.complete(payload, page ?? this.#originOf(payload)), undefined).html
  }

  /** `html` as a server-sent event, with what was collected since the last one. */
  toEvent (html: string, fields: EventFields): string {
    // A render with placeholders has its tags in it already.
    const page = this.#pageOf(html)
    const markup = page?.plan !== undefined && page.pieces !== undefined ? this.#assembler.textAlone(page.pieces) : html
    const text = eventWithAssets(markup, fields, this.key(), this.#assembler.tagsAlone())

    // A stream may last for days, so what an event has declared is not kept.
    this.collector.dropFinished()
    this.#assembler = new Assembler(this.collector)
    return text
  }

  /** A message for a fragment that was `sent` without its assets, and for each push that no stack printed. */
  warnings (sent?: unknown): string[] {
    const page = this.#pageOf(sent)
    const isBare = page !== undefined && page.revision === undefined && this.collector.plan().size > 0

    const warnings = this.#assembler.unprintedPushes().map(describeUnprinted)
    if (isBare) warnings.unshift(BARE_FRAGMENT)
    return warnings
  }

  #pageOf (text: unknown): Page | undefined {
    return this.#latest.findLast(({ html }) => html === text)
  }

  /** The render with assets in it that a changed text was most likely made from. */
  #originOf (text: string): Page | undefined {
    const isWhole = isDocument(text)
    return this.#latest.findLast(({ html, plan }) => plan !== undefined && (isWhole || text.includes(html)))
  }

  #keep ({ html, plan, placeholders, revision }: Assembled, pieces: readonly Piece[] | undefined): Page {
    if (this.#latest.length === KEPT_PAGES) this.#forgetOne()

    const page = { html, plan, placeholders, revision, pieces }
    this.#latest.push(page)
    return page
  }

  /** Those with no assets in them go first. */
  #forgetOne (): void {
    const index = this.#latest.findIndex(({ plan }) => plan === undefined)
    this.#latest.splice(Math.max(0, index), 1)
  }
}

function describeUnprinted ({ options: { stack }, location }: Push): string {
  const warning = `Nothing printed the push to "${stack}". Add <stack name="${stack}" /> to the layout.`
  return location === undefined ? warning : `${describeLocation(location)}: ${warning}`
}
