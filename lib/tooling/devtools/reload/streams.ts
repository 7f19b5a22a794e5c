// The event streams of the open pages. Files are looked at only while there is one.
import type { FastifyReply } from 'fastify'
import type { Changes } from './changes.js'

const INTERVAL_MS = 250

export class Streams {
  /** Each with the last state that it was sent. */
  readonly #open = new Map<FastifyReply['raw'], string>()
  #isPolling = false
  #isClosed = false

  constructor (private readonly changes: Changes) {}

  add (reply: FastifyReply): void {
    const { raw } = reply.hijack()

    // A connection that is kept alive after the stream would hold up `app.close()`.
    if (reply.request.raw.httpVersionMajor === 1) raw.setHeader('connection', 'close')
    raw.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store', 'x-accel-buffering': 'no' })

    // The client may have left, or the app begun to close, while a hook was waiting.
    if (this.#isClosed || reply.request.raw.socket.destroyed) return void raw.end()

    this.#open.set(raw, '')
    raw.on('close', () => this.#open.delete(raw))

    this.#send()
    if (!this.#isPolling) void this.#poll()
  }

  close (): void {
    this.#isClosed = true
    for (const raw of this.#open.keys()) raw.end()
    this.#open.clear()
  }

  async #poll (): Promise<void> {
    this.#isPolling = true

    while (this.#open.size > 0) {
      await this.changes.check()
      this.#send()
      await new Promise(resolve => setTimeout(resolve, INTERVAL_MS).unref())
    }
    this.#isPolling = false
  }

  #send (): void {
    const state = JSON.stringify(this.changes.state)

    for (const [raw, last] of this.#open) {
      if (state !== last) raw.write(`data: ${state}\n\n`)
      this.#open.set(raw, state)
    }
  }
}
