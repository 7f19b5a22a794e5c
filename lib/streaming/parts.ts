// What the deferred parts of one render share.
import type { FastifyBaseLogger } from 'fastify'
import { isFault } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import type { Render } from '../template/render/render.js'
import type { Deferred } from './deferred.js'

/** Sends the parts that are not ready with their page. */
export interface Outlet {
  /** The comments between which a part's fallback stands. */
  rangeOf (part: Deferred): readonly [start: string, end: string]
  /** A late part has become ready, or will never be. */
  changed (part: Deferred): void
}

const known = new WeakMap<Render, Parts>()

export function partsOf (render: Render, log: FastifyBaseLogger): Parts {
  return getOrMake(known, render, () => new Parts(render, render.state.request?.log ?? log))
}

export class Parts {
  /** In the order in which they began. */
  readonly all: Deferred[] = []
  /** Undefined where the page is rendered whole. */
  outlet: Outlet | undefined = undefined
  #overflow: Error | undefined

  constructor (readonly render: Render, private readonly log: FastifyBaseLogger) {}

  /** Gives the number of the part. */
  add (part: Deferred): number {
    // Each part catches its own failure, so a recursion that forks would otherwise go on after each.
    if (this.#overflow !== undefined) throw this.#overflow
    return this.all.push(part) - 1
  }

  report (error: unknown): void {
    const isOverflow = isFault(error) && ['FST_TH_LIMIT_DEPTH', 'FST_TH_LIMIT_TASKS'].includes(error.code)
    if (isOverflow && this.#overflow !== undefined) return
    if (isOverflow) this.#overflow = error

    this.log.error({ err: error }, 'A deferred part has failed.')
    this.render.state.cached?.discard()
  }

  /** Keeps the page from being finished. Gives the function that lets go. */
  holdPage (): () => void {
    const { render } = this
    const { section } = render.root
    let isHeld = true
    section.waiting++

    return () => {
      if (!isHeld) return
      isHeld = false
      section.waiting--
      render.resume({ chain: undefined, part: render.root, provided: undefined }, () => {})
    }
  }
}
