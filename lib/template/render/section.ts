// A stretch of a render that waits, fails and ends by itself: the page, or a `<defer>` in it.
import { setMaxListeners } from 'node:events'

export interface SectionListener {
  /** It has nothing left to wait for. */
  ready (): void
  failed (error: unknown): void
  /** It was closed before it had finished. */
  closed? (): void
}

/** What features keep for one section. Each adds its fields by declaration merging. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface SectionState {}

export class Section {
  /** False once it has ended, well or badly. */
  open = true
  /** How many promises and running pieces of code it waits for. */
  waiting = 0
  /** It was not ready when the section around it was, and so is printed apart. */
  isLate = false
  /** It is next to be printed, so what renders last of all may do that. */
  isDue: boolean
  /** Asked whenever it is due and has no async work left. It gives true if it rendered more. */
  onIdle: (() => boolean) | undefined = undefined
  onJoin: ((outer: Section) => void) | undefined = undefined
  readonly state: SectionState = {}

  #hasJoined = false
  #inner: Section[] | undefined
  #abort: AbortController | undefined

  constructor (readonly listener: SectionListener, private readonly outer?: Section) {
    this.isDue = outer === undefined
    if (outer === undefined) return

    outer.#inner ??= []
    outer.#inner.push(this)
  }

  /** Itself, or the one that it has joined. */
  get current (): Section {
    return this.#hasJoined ? this.outer!.current : this
  }

  get signal (): AbortSignal {
    return this.#controller.signal
  }

  isWithin (other: Section): boolean {
    return this === other || this.outer?.isWithin(other) === true
  }

  /** For one that is ready in time: from now on it is a part of the section around it. */
  join (): void {
    this.#hasJoined = true
    this.open = false
    this.onJoin?.(this.current)
  }

  /** Call it when no async work is left. True if it rendered more. */
  renderLast (): boolean {
    if (!this.isDue) return false

    this.#leaveInnerBehind()
    return this.onIdle?.() === true
  }

  fail (error: unknown): void {
    if (this.open) this.listener.failed(error)
  }

  /** Ends it and all inside it. With a `reason`, their signals abort. */
  close (reason?: Error): void {
    const wasOpen = this.open
    this.open = false

    for (const inner of this.#inner ?? []) inner.close(reason)
    if (reason !== undefined) this.#controller.abort(reason)
    if (wasOpen) this.listener.closed?.()
  }

  get #controller (): AbortController {
    if (this.#abort === undefined) {
      this.#abort = new AbortController()
      setMaxListeners(0, this.#abort.signal)
    }
    return this.#abort
  }

  #leaveInnerBehind (): void {
    if (this.#inner === undefined) return

    for (const inner of this.#inner) {
      if (inner.#hasJoined) inner.#leaveInnerBehind()
      else inner.isLate = true
    }
  }
}
