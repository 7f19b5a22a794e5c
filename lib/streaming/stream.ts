// The body of a streamed reply: the page, each part when it is ready, and the end of the document.
import { Readable } from 'node:stream'
import type { PartPrinter } from './print.js'
import type { PartQueue } from './queue.js'

/** Text goes out in pieces of this size, so that a slow client is seen to make progress. */
const CHUNK = 64 * 1024
/** Where a page ends otherwise, the parts follow all of it. A browser puts them into the body all the same. */
const ENDING = /<\/body>\s*(?:<\/html>\s*)?$/i
const MAX_ENDING = 100

export interface StreamOptions {
  readonly queue: PartQueue
  readonly printer: PartPrinter
  /** What follows the content of the page's body. */
  readonly afterPage: string
  /** For how many milliseconds the client may take nothing. */
  readonly patience: number
  readonly onStall: () => void
}

/** A part is printed only when the client has taken what came before it. */
export class PageStream extends Readable {
  #unsent = Buffer.alloc(0)
  /** `</body></html>`. Undefined until the page has been read. */
  #ending: string | undefined
  #isWanted = false
  #isScheduled = false
  #stall: NodeJS.Timeout | undefined

  /** `html` is the page, which may be changed until the first read. */
  constructor (public html: string, private readonly options: StreamOptions) {
    super()
    options.queue.onChange = () => this.#schedule()
  }

  override _read (): void {
    clearTimeout(this.#stall)
    this.#isWanted = true
    this.#sendMore()
  }

  override _destroy (error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.#stall)
    done(error)
  }

  /** Parts that end together are sent together, and none is read while a template runs. */
  #schedule (): void {
    if (this.#isScheduled) return
    this.#isScheduled = true

    setImmediate(() => {
      this.#isScheduled = false
      this.#sendMore()
    })
  }

  #sendMore (): void {
    if (!this.#isWanted || this.destroyed) return

    const { queue, patience, onStall } = this.options
    if (this.#unsent.length === 0) this.#unsent = Buffer.from(this.#nextText())
    if (this.#unsent.length === 0 && !queue.isEmpty) return

    this.#isWanted = false
    if (this.#unsent.length === 0) {
      this.push(this.#ending)
      this.push(null)
      return
    }

    const chunk = this.#unsent.subarray(0, CHUNK)
    this.#unsent = this.#unsent.subarray(CHUNK)
    this.#stall = setTimeout(onStall, patience)
    this.push(chunk)
  }

  #nextText (): string {
    const { queue, printer, afterPage } = this.options

    if (this.#ending === undefined) {
      const { html } = this
      this.#ending = ENDING.exec(html.slice(-MAX_ENDING))?.[0] ?? ''
      return html.slice(0, html.length - this.#ending.length) + afterPage
    }

    let text = ''
    while (text.length < CHUNK) {
      const part = queue.next(each => printer.print(each))
      if (part === undefined) break
      text += part
    }
    return text
  }
}
