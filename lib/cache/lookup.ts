// Finds the entry for a use of `<cache>`: in the store, in a render that is under way, or by rendering it.
import type { FastifyBaseLogger } from 'fastify'
import type { TagHelpersError } from '../support/errors.js'
import { after } from '../support/promises.js'
import { copyOf, locationOf } from '../template/parse/source.js'
import type { Entry } from './entry/entry.js'
import type { Outcome, PartRender } from './part.js'
import { covers, type Answer, type Clock, type Found, type Store } from './store/store.js'
import { keyOf, type CacheUse } from './use.js'

/** `shared` is a miss that another request's render has served. `uncached` says that the store did not answer. */
export type How = 'hit' | 'stale' | 'miss' | 'shared' | 'uncached'

export interface Result {
  readonly entry: Entry
  readonly how: How
}

type Soon<T> = T | Promise<T>

/** A render that has ended. Its key is known only now, since it has the facts that were read. */
interface Finished {
  readonly outcome: Outcome
  readonly key: string
  /** The latest reading of the clock at which its entry is known to be right. */
  readonly written: Answer<Clock>
}

interface Running {
  readonly since: Clock
  readonly finished: Promise<Finished>
}

/** A request that found a render under way to be outdated may join the next. After that it renders for itself. */
const MAX_JOINS = 2

export class Lookup {
  readonly #running = new Map<string, Running>()

  constructor (
    private readonly store: Store,
    private readonly log: FastifyBaseLogger,
    private readonly newRender: (use: CacheUse) => PartRender
  ) {}

  find (use: CacheUse, joins = 0): Soon<Result> {
    const key = keyOf(use)
    return after(use.session.read(key), found => this.#decide(use, key, found, joins))
  }

  #decide (use: CacheUse, key: string, found: Found | undefined, joins: number): Soon<Result> {
    const { clock } = use.session
    if (found === undefined || clock === undefined) {
      return after(this.#render(use), outcome => resultOf(outcome, 'uncached'))
    }

    const { stored } = found
    if (stored !== undefined && 'redirect' in stored) {
      use.tag.learn(stored.redirect)
    } else if (stored !== undefined && Date.now() < stored.keptUntil) {
      if (Date.now() < stored.freshUntil) return { entry: stored, how: 'hit' }

      if (!this.#running.has(key)) this.#renew(use, key, clock)
      return { entry: stored, how: 'stale' }
    }
    if (keyOf(use) !== key) return this.find(use, joins)

    // A part that holds itself would wait for itself.
    const running = joins < MAX_JOINS && !use.around.includes(use.baseKey) ? this.#running.get(key) : undefined
    if (running !== undefined) return this.#join(use, running, clock, joins)

    return after(this.#start(use, key, clock, this.#render(use)), ({ outcome }) => resultOf(outcome, 'miss'))
  }

  /** The other render counts only if it read the same facts, and no invalidation came between it and this request. */
  async #join (use: CacheUse, { since, finished }: Running, clock: Clock, joins: number): Promise<Result> {
    const { outcome, key, written } = await finished
    if (key !== keyOf(use)) return this.find(use, joins + 1)
    if ('error' in outcome) throw ownCopy(outcome.error)

    const isRight = covers(since, clock) || covers(await use.session.inTime(Promise.resolve(written)), clock)
    return isRight ? { entry: outcome.entry, how: 'shared' } : this.find(use, joins + 1)
  }

  /** The page that found the stale entry is sent first. */
  #renew (use: CacheUse, key: string, since: Clock): void {
    const rendering = new Promise(setImmediate).then(() => this.#render(use))

    void after(this.#start(use, key, since, rendering), ({ outcome }) => {
      if ('error' in outcome) this.log.error({ err: outcome.error }, 'A stale cached part could not be renewed.')
    })
  }

  /** It neither throws nor rejects, since nobody may be listening. */
  #render (use: CacheUse): Soon<Outcome> {
    let now: Outcome | undefined
    let later: ((outcome: Outcome) => void) | undefined

    try {
      const part = this.newRender(use)
      part.run(outcome => {
        use.tag.learn([...part.facts])
        now = outcome
        later?.(outcome)
      })
    } catch (error) {
      return { error }
    }
    return now ?? new Promise(resolve => { later = resolve })
  }

  /** Stores what a render gives, and lets others join it until that is done. */
  #start (use: CacheUse, key: string, since: Clock, rendering: Soon<Outcome>): Soon<Finished> {
    const finished = after(rendering, outcome => this.#finish(use, key, since, outcome))
    const stored = after(finished, ({ written }) => written)
    if (!(stored instanceof Promise)) return finished

    const running = { since, finished: Promise.resolve(finished) }
    const end = (): void => {
      if (this.#running.get(key) === running) this.#running.delete(key)
    }
    this.#running.set(key, running)

    // A lookup that Redis answered just before the write may not have been dealt with yet.
    void after(finished, ({ written }) => {
      if (written instanceof Promise) void written.then(() => setImmediate(end))
      else end()
    })
    return finished
  }

  #finish (use: CacheUse, firstKey: string, since: Clock, outcome: Outcome): Finished {
    const key = keyOf(use)
    if ('error' in outcome || outcome.entry.keptUntil <= Date.now()) return { outcome, key, written: undefined }

    const { entry } = outcome
    const redirect = { redirect: use.tag.facts, tags: [], keptUntil: entry.keptUntil }
    if (key !== firstKey) void this.store.write(firstKey, redirect, since)

    return { outcome, key, written: this.store.write(key, entry, since) }
  }
}

function resultOf (outcome: Outcome, how: How): Result {
  if ('error' in outcome) throw outcome.error
  return { entry: outcome.entry, how }
}

/** Each request gets an error of its own, since handlers change them. */
function ownCopy (error: unknown): unknown {
  return locationOf(error) === undefined ? error : copyOf(error as TagHelpersError)
}
