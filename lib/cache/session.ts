// What the cached parts of one page share: a reading of the clock, a memo, and their time to wait for the store.
import { readFact } from '../helpers/facts.js'
import { getOrMake } from '../support/maps.js'
import type { RenderState } from '../template/render/render.js'
import { SharedMemo } from './shared-memo.js'
import type { Answer, Clock, Found, Store } from './store/store.js'

/** The theme is a fact that `app.view()` has too. */
export const THEME = 'theme '

export class Session {
  /** From before any of the parts read its data. Undefined until the store has answered. */
  clock: Clock | undefined = undefined
  readonly memo = new SharedMemo()
  readonly #waiting = new Set<(answer: undefined) => void>()
  #facts: Map<string, string> | undefined
  #waitingSince = 0
  #timer: NodeJS.Timeout | undefined

  /** `state` is that of the page's own render. `timeLeft` is in milliseconds. */
  constructor (
    readonly state: RenderState,
    readonly digest: string,
    private readonly store: Store,
    private readonly themeName: () => unknown,
    private timeLeft: number
  ) {}

  read (key: string): Answer<Found> {
    if (this.timeLeft <= 0) return undefined

    const found = this.store.read(key)
    return found instanceof Promise ? this.inTime(found).then(late => this.#noteClock(late)) : this.#noteClock(found)
  }

  /** The same answer, or undefined once the page has waited long enough. Waits that overlap count once. */
  inTime<T> (answer: Promise<T | undefined>): Promise<T | undefined> {
    return new Promise(resolve => {
      if (this.#waiting.size === 0) this.#startWaiting()
      this.#waiting.add(resolve)

      void answer.then(value => {
        if (this.#waiting.delete(resolve) && this.#waiting.size === 0) this.#stopWaiting()
        resolve(value)
      })
    })
  }

  /** A fact with its value, as it stands in a key. */
  describeFact (fact: string): string {
    this.#facts ??= new Map()

    return getOrMake(this.#facts, fact, () => {
      try {
        return JSON.stringify([fact, this.fact(fact)])
      } catch {
        // The body may not need it for this request. If it does, it fails in the same way.
        return JSON.stringify([fact])
      }
    })
  }

  fact (name: string): unknown {
    if (name === THEME) return this.themeName()

    const { request, collector: { reply } } = this.state
    return request && reply && readFact(name, request, reply)
  }

  #noteClock (found: Found | undefined): Found | undefined {
    this.clock ??= found?.clock
    return found
  }

  /** After a long render the answer may be there already, and timers run before sockets are read. */
  #startWaiting (): void {
    const timer = setTimeout(() => setImmediate(() => this.#timer === timer && this.#giveUp()), this.timeLeft)
    this.#timer = timer
    this.#waitingSince = performance.now()
  }

  #stopWaiting (): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.timeLeft -= performance.now() - this.#waitingSince
  }

  #giveUp (): void {
    this.timeLeft = 0
    for (const resolve of this.#waiting) resolve(undefined)
    this.#waiting.clear()
  }
}
