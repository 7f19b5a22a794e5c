// Turns any iterable into a stream that reads no faster than its client.
import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { show } from '../support/checks.js'

export type Source<T = unknown> = Iterable<T> | AsyncIterable<T>

/** Gathers items into chunks, since a write for each would cost more than the item. */
export interface Encoder<T> {
  /** Takes an item, and gives about how many bytes it adds. */
  add (item: T): number
  /** The chunk for the items taken since the last call. */
  take (last: boolean): string | Buffer
}

const CHUNK_SIZE = 32 * 1024
/** How long a part of a chunk waits for a slow source. */
const MAX_WAIT_MS = 50

export function isSource (value: unknown): value is Source {
  return typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value)
}

export function isNodeStream (value: unknown): value is Readable {
  const { pipe, on }: Partial<Readable> = Object(value)
  return typeof pipe === 'function' && typeof on === 'function'
}

/** Closes a stream that will not be read, so that it holds no file open and its errors cannot end the process. */
export function discard (source: unknown): void {
  if (isNodeStream(source)) source.on('error', ignore).destroy?.()
  else if (source instanceof ReadableStream) source.cancel().catch(ignore)
  else if (source instanceof Promise) source.catch(ignore)
}

export class SourceStream<T> extends Readable {
  readonly #source: Source<T>
  readonly #iterator: Iterator<T> | AsyncIterator<T>
  readonly #encoder: Encoder<T>
  #size = 0
  #timer: NodeJS.Timeout | undefined
  #wanted = false
  #pumping = false
  #exhausted = false

  constructor (source: Source<T>, encoder: Encoder<T>) {
    super()
    // A web stream's own iterator cannot be ended while it waits.
    this.#source = source instanceof ReadableStream ? Readable.fromWeb(source, { objectMode: true }) : source
    // Its iterator reports the error again, but listens only from the first read.
    if (isNodeStream(this.#source)) this.#source.on('error', ignore)
    this.#iterator = iteratorOf(this.#source)
    this.#encoder = encoder
  }

  override _read (): void {
    this.#wanted = true
    if (!this.#pumping) this.#pump().catch(error => this.#fail(error))
  }

  override _destroy (error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.#timer)
    if (!this.#exhausted) {
      discard(this.#source)
      // Not awaited: a generator ends only when its pending step does, and the client must not wait for that.
      Promise.resolve().then(() => this.#iterator.return?.()).catch(ignore)
    }
    done(error)
  }

  async #pump (): Promise<void> {
    this.#pumping = true
    while (this.#wanted && !this.destroyed) {
      const next = this.#iterator.next()
      const step = 'then' in next ? await next : next
      if (this.destroyed) return

      if (step.done) {
        this.#exhausted = true
        this.#flush(true)
        this.push(null)
        return
      }

      this.#size += this.#encoder.add(step.value)
      if (this.#size < CHUNK_SIZE) {
        this.#timer ??= setTimeout(() => this.#flush(false), MAX_WAIT_MS)
      } else {
        this.#flush(false)
        // A fast source and a fast client would otherwise keep other requests waiting.
        await nextTurn()
      }
    }
    this.#pumping = false
  }

  #flush (last: boolean): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#size = 0
    // Cleared first, because `push` may call `_read` at once.
    this.#wanted = false
    const hasRoom = this.push(this.#encoder.take(last))
    if (hasRoom) this.#wanted = true
  }

  #fail (thrown: unknown): void {
    // Without an Error, the stream would close as if nothing were wrong.
    if (thrown instanceof Error) this.destroy(thrown)
    else this.destroy(new Error(`The source failed with ${show(thrown)}.`, { cause: thrown }))
  }
}

function iteratorOf<T> (source: Source<T>): Iterator<T> | AsyncIterator<T> {
  return Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]()
}

function ignore (): void {}
