// Keeps entries in Redis, for all instances of an app. While Redis does not answer, nothing waits for it.
import { randomUUID } from 'node:crypto'
import type { FastifyBaseLogger } from 'fastify'
import { fault, messageOf } from '../../support/errors.js'
import { entryKey, fieldOf, fromText, TAGS_KEY, toText } from './format.js'
import { INVALIDATE, READ, WRITE } from './scripts.js'
import type { Answer, Clock, Found, Store, Stored } from './store.js'

/** What the cache uses of an ioredis client. */
export interface RedisClient {
  readonly status: string
  eval (script: string, keyCount: number, ...args: Array<string | number>): Promise<unknown>
}

interface Lookup {
  readonly key: string
  readonly resolve: (found: Found | undefined) => void
}

type Reply = [epoch?: string, count?: number, ...values: string[]]

/** Redis serves nobody else while a script runs. */
const MAX_BATCH = 500
const MILLISECONDS_BETWEEN_PROBES = 250
/** No page waits for an invalidation, and one that fails costs more than a miss. */
const PATIENCE_TO_INVALIDATE = 5

export class RedisStore implements Store {
  #lookups: Lookup[] = []
  #isDown = false
  #nextProbe = 0
  #canWrite = true
  /** The fields of invalidations that may not have arrived. Nothing is read until they have. */
  readonly #owed = new Set<number>()
  /** Other instances wait for those, also while this one serves no page. */
  #retrying: NodeJS.Timeout | undefined

  constructor (
    private readonly redis: RedisClient,
    private readonly timeout: number,
    private readonly log: FastifyBaseLogger
  ) {}

  /** All lookups of one turn of the event loop share a round trip. */
  read (key: string): Answer<Found> {
    if (this.#isDown) return this.#probe()

    if (this.#lookups.length === 0) setImmediate(() => this.#sendLookups())
    return new Promise(resolve => this.#lookups.push({ key: entryKey(key), resolve }))
  }

  async write (key: string, stored: Stored, since: Clock): Promise<Clock | undefined> {
    const life = Math.ceil(stored.keptUntil - Date.now())
    if (this.#isDown || life <= 0) return undefined

    try {
      const sent = this.#run(WRITE, [entryKey(key)], toText(stored, since), life)
      const [epoch, count = 0] = await within(this.timeout, sent)
      this.#canWrite = true
      return epoch === undefined ? undefined : { epoch, count }
    } catch (err) {
      // A server that is full can still be read.
      if (this.#canWrite && !this.#isDown) this.log.warn({ err }, 'A cached part could not be written to Redis.')
      this.#canWrite = false
      return undefined
    }
  }

  async invalidate (tags: readonly string[]): Promise<void> {
    const fields = tags.map(fieldOf)

    try {
      await within(PATIENCE_TO_INVALIDATE * this.timeout, this.#run(INVALIDATE, [], fields.join(' ')))
    } catch (error) {
      for (const field of fields) this.#owed.add(field)
      this.#goDown(error)
      this.#retrying ??= setInterval(() => this.#probe(), MILLISECONDS_BETWEEN_PROBES).unref()

      const problem = `The invalidation could not be stored in Redis: ${messageOf(error).replace(/\.$/, '')}.`
      throw fault('FST_TH_CACHE_STORE', problem, 'Try it again when Redis is back.', error)
    }
  }

  close (): void {
    clearInterval(this.#retrying)
    this.#retrying = undefined
  }

  #sendLookups (): void {
    const lookups = this.#lookups
    this.#lookups = []

    for (let start = 0; start < lookups.length; start += MAX_BATCH) {
      void this.#lookUp(lookups.slice(start, start + MAX_BATCH))
    }
  }

  async #lookUp (batch: Lookup[]): Promise<void> {
    try {
      const sent = this.#run(READ, batch.map(({ key }) => key))
      const [epoch = '', count = 0, ...values] = await within(this.timeout, sent)

      const clock = { epoch, count }
      for (const [index, { resolve }] of batch.entries()) resolve({ clock, stored: fromText(values[index] ?? '') })
    } catch (error) {
      this.#goDown(error)
      for (const { resolve } of batch) resolve(undefined)
    }
  }

  #goDown (err: unknown): void {
    if (!this.#isDown) this.log.error({ err }, 'Redis cannot be used. Pages render uncached until it can.')
    this.#isDown = true
  }

  /** Asks, without waiting, whether Redis is back. The question carries the invalidations that are owed. */
  #probe (): undefined {
    if (performance.now() < this.#nextProbe) return
    this.#nextProbe = Infinity

    const fields = [...this.#owed]
    this.#owed.clear()

    within(this.timeout, this.#run(INVALIDATE, [], fields.join(' '))).then(
      () => this.#comeBack(),
      () => fields.forEach(field => this.#owed.add(field))
    ).finally(() => {
      this.#nextProbe = performance.now() + MILLISECONDS_BETWEEN_PROBES
    })
  }

  #comeBack (): void {
    if (!this.#isDown || this.#owed.size > 0) return

    this.#isDown = false
    this.close()
    this.log.info('Redis answers again, and pages are cached.')
  }

  async #run (script: string, keys: string[], ...args: Array<string | number>): Promise<Reply> {
    return await this.redis.eval(script, keys.length + 1, TAGS_KEY, ...keys, randomUUID(), ...args) as Reply
  }
}

/** ioredis queues a command for many seconds when its server is gone. */
function within<T> (milliseconds: number, promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`no answer within ${milliseconds} ms`))

    // After a long render the answer may be there already, and timers run before sockets are read.
    const timer = setTimeout(() => setImmediate(giveUp), milliseconds)
    promise.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}
