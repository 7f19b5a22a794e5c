// A push while its render is still running, and the choice among pushes that have the same `once` key.
import { getOrMake } from '../../support/maps.js'
import type { Call, TagLocation } from '../../template/parse/source.js'
import { Part, type Condition } from '../../template/render/part.js'
import type { Render, Surroundings } from '../../template/render/render.js'
import { Pending, type Reader } from '../../template/render/rendered.js'
import type { Body } from '../../template/render/slot.js'
import { asDeclarations, Push, type PushOptions } from './declaration.js'

export class PendingPush extends Pending {
  /** Where its content renders. */
  readonly place: Surroundings
  /** The part that the push stands in. */
  readonly around: Part
  readonly #chain: Call | undefined
  #body: Body | undefined
  #text = ''

  /** It declares itself `at` that place. */
  constructor (
    readonly options: PushOptions,
    private readonly location: TagLocation | undefined,
    at: Surroundings,
    body: Body,
    condition?: Condition
  ) {
    super()
    this.around = at.part
    this.place = { chain: at.chain, part: at.part.aside(condition), provided: at.provided }
    this.#chain = at.chain
    this.#body = body
    at.part.declarePending(this)
  }

  get counts (): boolean {
    return this.place.part.counts
  }

  /** Renders its content. False if that was done already. */
  render (render: Render): boolean {
    const body = this.#body
    if (body === undefined) return false

    this.#body = undefined
    this.#text = render.within(this.place, body)
    return true
  }

  resolve (reader: Reader): Push | undefined {
    if (!this.counts) return undefined

    const pieces = reader.pieces(this.#text)
    const inner = asDeclarations(reader.declarations(this.place.part))
    return new Push(this.options, pieces, inner, this.location, this.#chain)
  }
}

/** The pushes with one key. The first in the page counts, and only that one needs to render. */
export class Rivals {
  /** No push that is still to come can be the first. */
  isDecided = false
  readonly #pushes: PendingPush[] = []
  #isSorted = true
  #isSearching = false

  get size (): number {
    return this.#pushes.length
  }

  add (push: PendingPush): void {
    this.#pushes.push(push)
    this.#isSorted = false
  }

  /** The first that is not in markup which was dropped. */
  first (): PendingPush | undefined {
    // A push that counts only if one of its rivals does, being in a slot which that prints, is not the first.
    if (this.#isSearching) return undefined

    if (!this.#isSorted) Part.sort(this.#pushes, push => push.place.part)
    this.#isSorted = true

    this.#isSearching = true
    const first = this.#pushes.find(push => push.around.counts)
    this.#isSearching = false
    return first
  }
}

/** The pushes of one render that have a `once` key. */
export class KeyedPushes {
  readonly #byKey = new Map<string, Rivals>()
  /** The keys that have more than one push. */
  readonly #contested = new Set<Rivals>()
  /** Those of them whose first push may not have rendered. */
  #unchecked = new Set<Rivals>()

  /** Undefined for a push that certainly does not count. One that may count renders now only if it came first. */
  add (render: Render, options: PushOptions, location: TagLocation, body: Body): PendingPush | undefined {
    const rivals = getOrMake(this.#byKey, JSON.stringify([options.stack, options.once]), () => new Rivals())
    if (rivals.isDecided) return undefined

    // Until something is put off, the order of running is that of the page.
    rivals.isDecided = rivals.size === 0 && !render.deferring && !render.part.mayBeDropped
    const isFirst = (): boolean => push.around.counts && rivals.first() === push
    const push = new PendingPush(options, location, render, body, rivals.isDecided ? undefined : isFirst)
    rivals.add(push)

    if (rivals.size === 1) {
      push.render(render)
    } else {
      render.deferring = true
      this.#contested.add(rivals)
      this.#unchecked.add(rivals)
    }
    return push
  }

  /** Renders each push that has turned out to be the first, once no async work is left. True if there was one. */
  renderWinners (render: Render): boolean {
    const unchecked = this.#unchecked
    this.#unchecked = new Set()

    let hasRendered = false
    for (const rivals of unchecked) {
      if (rivals.first()?.render(render)) hasRendered = true
    }

    // The push that lost takes those in it along, so other keys may have a new first.
    if (hasRendered) this.#unchecked = new Set(this.#contested)
    return hasRendered
  }
}
