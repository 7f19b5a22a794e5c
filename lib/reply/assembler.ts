// Makes HTML of the pieces of a render, with all that its request has collected so far.
import type { Collector } from '../assets/collector.js'
import { BODY, HEAD, PLACEHOLDERS, STYLES, type Placeholder, type Push } from '../assets/declare/declaration.js'
import { StackMarker } from '../assets/declare/markers.js'
import type { Plan } from '../assets/order/plan.js'
import type { Printed } from '../assets/print/printer.js'
import { isDocument } from '../html/document.js'
import { isXmlDocument } from '../html/xml.js'
import type { Piece } from '../template/render/holes.js'
import { joinWithTags, layoutsOf, startsDocument } from './placeholders.js'
import { markedPieces, pushesBeyond, pushTag } from './pushes.js'
import { withStacks, type PrintedStacks } from './stacks.js'

/** HTML, and which assets are in it. */
export interface Assembled {
  html: string
  /** Undefined if it has none, as a fragment that was left without them. */
  plan: Plan | undefined
  /** The placeholders of `plan` that are in `html`. */
  placeholders: readonly Placeholder[]
  /** The collector's revision at which `html` had all the assets. Undefined if it never had. */
  revision: number | undefined
}

export class Assembler {
  /** Parts may follow the page, and push to its `th-stack` elements. */
  isStreamed = false
  #printedStacks: PrintedStacks | undefined
  /** Those that went to the loader. */
  #sentPushes: Set<Push> | undefined

  constructor (private readonly collector: Collector) {}

  get printedStacks (): PrintedStacks {
    this.#printedStacks ??= new Map()
    return this.#printedStacks
  }

  /**
   * A fragment gets its assets only if it `isFinal`. `earlier` renders with placeholders of their own may have
   * become a part of this one, and their assets with them.
   */
  assemble (own: readonly Piece[], earlier: readonly Assembled[], isFinal: boolean): Assembled {
    const plain = this.#asPlainText(own, isFinal)
    if (plain !== undefined) return plain

    const { collector } = this
    const pieces = this.#withStacks(own)
    const layouts = layoutsOf(pieces)
    if (layouts !== undefined) collector.layouts = layouts

    const plan = collector.plan()
    const withLoader = this.#hasLoader && startsDocument(pieces)
    const inside = earlier.filter(other => other.plan !== undefined && holds(pieces, other.html))
    const tags = inside.length === 0 ? collector.printer.all(plan, withLoader) : this.#missing(plan, inside, withLoader)

    const joined = joinWithTags(pieces, tags, isFinal)
    const pushes = this.#pushesForLoader(joined.html)
    const html = isFinal ? joined.html + this.#send(pushes) : joined.html

    const { isComplete } = joined
    const lacksPushes = pushes.length > 0 && !isFinal
    const hasAssets = layouts !== undefined || withLoader || (isComplete && plan.size > 0)
    return {
      html,
      plan: hasAssets ? plan : undefined,
      placeholders: isComplete ? PLACEHOLDERS : PLACEHOLDERS.filter(each => layouts?.[each] !== undefined),
      revision: isComplete && !lacksPushes ? collector.revision : undefined
    }
  }

  /** For text that code has built, or has changed after the render that is `origin`: adds what it cannot have yet. */
  complete (text: string, origin: Assembled | undefined): Assembled {
    const plan = this.collector.plan()
    const withLoader = this.#hasLoader && origin?.plan === undefined && isDocument(text)

    const tags = this.#missing(plan, origin === undefined ? [] : [origin], withLoader)
    const pushes = this.#pushesForLoader(text).filter(push => !this.#sentPushes?.has(push))
    const html = joinWithTags([text], tags, true).html + this.#send(pushes)
    return { html, plan, placeholders: PLACEHOLDERS, revision: this.collector.revision }
  }

  /** The text of these pieces, with their stacks and no assets. */
  textAlone (pieces: readonly Piece[]): string {
    return joinWithTags(this.#withStacks(pieces), ['', '', ''], true).html
  }

  /** The tags of all that is collected, for markup that is sent apart from them. */
  tagsAlone (): string {
    const { collector } = this
    return collector.printer.all(collector.plan(), false).join('') + this.#send(this.#pushesForLoader(''))
  }

  /** The first push to each stack that no page has printed or sent. */
  unprintedPushes (): Push[] {
    const unsent = this.collector.collection.firstPushes().filter(push => !this.#sentPushes?.has(push))
    return unsent.filter(({ options }) => !this.#printedStacks?.has(options.stack))
  }

  /** A render with no request may be an email. */
  get #hasLoader (): boolean {
    return this.collector.system.files.loader !== undefined && this.collector.request !== undefined
  }

  /** The short way for text with no marker, where there is nothing to add or nothing may be added yet. */
  #asPlainText (pieces: readonly Piece[], isFinal: boolean): Assembled | undefined {
    const [html] = pieces
    if (pieces.length !== 1 || typeof html !== 'string') return undefined

    const { revision, route } = this.collector
    const isComplete = revision === 0 && route === undefined && !this.#hasLoader
    if (!isComplete && (isFinal || isDocument(html))) return undefined

    return { html, plan: undefined, placeholders: PLACEHOLDERS, revision: isComplete ? revision : undefined }
  }

  #withStacks (pieces: readonly Piece[]): readonly Piece[] {
    if (!pieces.some(piece => piece instanceof StackMarker)) return pieces

    const key = this.#hasLoader || this.isStreamed ? this.collector.printer.secrets.key : undefined
    return withStacks(pieces, this.collector.collection, this.printedStacks, key)
  }

  /** The pushes that the loader is to add to the open page, if `html` is a fragment. */
  #pushesForLoader (html: string): Push[] {
    const pushes = this.#hasLoader ? pushesBeyond(this.#printedStacks, this.collector.collection) : []
    return pushes.length === 0 || isDocument(html) || isXmlDocument(html) ? [] : pushes
  }

  #send (pushes: readonly Push[]): string {
    if (pushes.length === 0) return ''

    const { secrets } = this.collector.printer
    const tags = new Map<Push, string>()
    this.#sentPushes ??= new Set()

    for (const push of pushes) {
      tags.set(push, pushTag(push, this.textAlone(markedPieces(push, secrets.key)), secrets))
      this.#sentPushes.add(push)
    }

    // One push may have printed the stack of another.
    return pushes.map(push => this.#printedStacks?.has(push.options.stack) ? '' : tags.get(push)).join('')
  }

  /** The tags of the assets that are in none of `others`. */
  #missing (plan: Plan, others: readonly Assembled[], withLoader: boolean): Printed {
    const { printer } = this.collector
    const present = new Set(others.flatMap(keysIn))

    function tagsOf (placeholder: Placeholder): string {
      return printer.some(plan.placeholders[placeholder].filter(({ item }) => !present.has(item?.key)))
    }

    const head = withLoader ? printer.afterLoader(tagsOf(HEAD)) : tagsOf(HEAD)
    return [tagsOf(STYLES), head, tagsOf(BODY)]
  }
}

function holds (pieces: readonly Piece[], html: string): boolean {
  return pieces.some(piece => typeof piece === 'string' && piece.includes(html))
}

function keysIn ({ plan, placeholders }: Assembled): Array<string | undefined> {
  const assets = placeholders.flatMap(placeholder => plan?.placeholders[placeholder] ?? [])
  return assets.map(({ item }) => item?.key)
}
