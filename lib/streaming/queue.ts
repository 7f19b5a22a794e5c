// The late parts of a page, in the order in which they can be sent.
import { rangeNames } from '../browser/stream/protocol.js'
import { newToken } from '../support/random.js'
import type { Deferred } from './deferred.js'
import type { Outlet, Parts } from './parts.js'

export class PartQueue implements Outlet {
  /** Names the ranges and the parts of this reply. Markup that was injected into it cannot know that. */
  readonly token = newToken()
  /** Called when `next` may have more, or nothing is left to wait for. */
  onChange: (() => void) | undefined = undefined
  /** The parts whose fallbacks the client has. */
  readonly #awaited = new Set<Deferred>()
  readonly #ready = new Set<Deferred>()

  constructor (readonly parts: Parts) {
    parts.outlet = this
    parts.render.isStreamed = true
  }

  get isEmpty (): boolean {
    return this.#awaited.size === 0
  }

  rangeOf ({ number }: Deferred): readonly [string, string] {
    const [start, end] = rangeNames(this.token, number)
    return [`<!--${start}-->`, `<!--${end}-->`]
  }

  changed (part: Deferred): void {
    if (!this.#awaited.has(part)) return

    if (part.state === 'ready') this.#ready.add(part)
    else this.#forget(part)
    this.onChange?.()
  }

  /** Waits for the parts whose fallbacks are in a text that is sent. One in markup that was dropped is never sent. */
  expectFrom (html: string): void {
    const [nameStart] = rangeNames(this.token, '')

    for (const after of html.split(nameStart).slice(1)) {
      const part = this.parts.all[Number.parseInt(after)]!
      if (part.state === 'running' || part.state === 'ready') this.#awaited.add(part)
      if (part.state === 'ready') this.#ready.add(part)
    }
  }

  /** What `print` gives for the next part. Undefined if none is ready. */
  next (print: (part: Deferred) => string): string | undefined {
    for (const part of this.#ready) {
      if (!part.section.isDue) part.makeDue()
      this.#ready.delete(part)
      if (part.state !== 'ready') continue

      // It has failed as it became due, and its `error` is ready in its place.
      if (!part.section.isDue) {
        this.#ready.add(part)
        continue
      }

      try {
        return this.#send(part, print(part))
      } catch (error) {
        part.failed(error)
      }
    }
    return undefined
  }

  /** Ends the render, and aborts the parts that are still running. */
  close (reason: () => Error): void {
    const { all, render } = this.parts
    this.onChange = undefined
    render.end()

    for (const { section } of all) {
      if (section.open) section.close(reason())
    }
  }

  #send (part: Deferred, html: string): string {
    part.markSent()
    this.#forget(part)
    this.expectFrom(html)
    return html
  }

  #forget (part: Deferred): void {
    this.#awaited.delete(part)
    this.#ready.delete(part)
  }
}
