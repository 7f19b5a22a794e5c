// What the markers in a render's text stand for.
import type { Call, TagLocation } from '../parse/source.js'

export interface Marker {
  readonly location: TagLocation
  readonly chain: Call | undefined
  /** For a marker that holds text of its own: the same with that text changed. */
  withText? (change: (text: string) => string): Marker
  /** For a marker whose text is sent after the page: has that text changed when it comes. */
  changeLater? (change: (text: string) => string): void
}

/** Finished text is cut into these. */
export type Piece = string | Marker

/** The holes that something has to wait for. */
export type Waits = Array<Promise<void>>

/** Text that comes later, and may have markers of its own. */
export abstract class Hole implements Marker {
  abstract readonly text: string

  constructor (readonly location: TagLocation, readonly chain: Call | undefined) {}
}

/** A hole that async work fills, and that other async work can therefore wait for. */
export class AsyncHole extends Hole {
  text = ''
  #isFilled = false
  #promise: Promise<void> | undefined
  #resolve: (() => void) | undefined

  fill (text: string): void {
    this.text = text
    this.#isFilled = true
    this.#resolve?.()
  }

  /** Undefined once it is filled. */
  get pending (): Promise<void> | undefined {
    if (this.#isFilled) return undefined

    this.#promise ??= new Promise(resolve => { this.#resolve = resolve })
    return this.#promise
  }
}

/** A hole whose text is known only when all else has rendered. Nothing can wait for it. */
export class FinalHole extends Hole {
  #text: string | undefined

  constructor (location: TagLocation, chain: Call | undefined, private readonly read: () => string) {
    super(location, chain)
  }

  get text (): string {
    this.#text ??= this.read()
    return this.#text
  }
}
