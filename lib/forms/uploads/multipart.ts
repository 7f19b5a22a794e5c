// Reads a multipart body part by part, within limits. A file is not read until somebody asks for it.
import { finished, type Readable } from 'node:stream'
import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy'
import { fault, messageOf } from '../../support/errors.js'
import type { Limits } from '../shared/field.js'
import { limitPassed } from '../submit.js'

export interface FilePart {
  readonly name: string
  readonly fileName: string
  /** What the client says that it is. */
  readonly type: string
  readonly stream: Readable
}

export type Part = FilePart | { readonly name: string, readonly text: string }

export interface MultipartLimits extends Limits {
  /** The bytes of all text fields. */
  text: number
  /** The bytes that are neither text nor part of a file that is kept. */
  waste: number
  /** File parts with a name. */
  files: number
}

/** After a refusal this much more is read, so that a client which has nearly finished gets to see the reply. */
const GRACE_BYTES = 1_000_000
const GRACE_MILLISECONDS = 2000

export class MultipartReader {
  readonly #queue: Part[] = []
  readonly #streams = new Set<Readable>()
  readonly #counted = { parts: 0, files: 0, text: 0, received: 0, kept: 0 }
  #parser: BusboyInstance | undefined
  #isFinished = false
  #error: Error | undefined
  #wake = (): void => {}

  constructor (private readonly source: Readable, contentType: string, private readonly limits: MultipartLimits) {
    try {
      this.#start({ 'content-type': contentType })
    } catch (error) {
      this.#fail(unreadable(error))
    }
  }

  /** The next part, which stays the next. Undefined at the end. */
  async peek (): Promise<Part | undefined> {
    while (this.#error === undefined && this.#queue.length === 0 && !this.#isFinished) {
      await new Promise<void>(resolve => {
        this.#wake = resolve
      })
    }

    this.throwIfFailed()
    return this.#queue[0]
  }

  /** A file's stream must be read to its end before the next part can come. */
  async next (): Promise<Part | undefined> {
    await this.peek()
    return this.#queue.shift()
  }

  throwIfFailed (): void {
    if (this.#error !== undefined) throw this.#error
  }

  /** Notes bytes that went into a file. */
  countKept (bytes: number): void {
    this.#counted.kept += bytes
  }

  /** For when the reply has ended. `hangUp` ends a request that has much more to send. */
  close (hangUp: () => void): void {
    if (this.#isFinished && this.source.readableEnded) return
    this.#fail(unreadable('the request has ended'))

    let room = GRACE_BYTES
    this.source.on('data', (chunk: Buffer) => {
      room -= chunk.length
      if (room >= 0 || this.source.isPaused()) return

      this.source.pause()
      setTimeout(hangUp, GRACE_MILLISECONDS).unref()
    })
    this.source.resume()
  }

  #start (headers: BusboyHeaders): void {
    const parser = new Busboy({
      headers,
      isPartAFile: (_name, _type, fileName) => fileName !== undefined,
      limits: { fieldSize: this.limits.text + 1 }
    })
    this.#parser = parser

    parser.on('field', (name, text, _isNameCut, isCut) => {
      this.#counted.text += isCut ? Infinity : Buffer.byteLength(text) + (name ?? '').length
      this.#add({ name: unescaped(name), text })
    })

    parser.on('file', (name, stream, fileName, _encoding, type) => {
      this.#streams.add(stream)
      stream.on('error', error => this.#fail(unreadable(error)))
      stream.on('end', () => this.#streams.delete(stream))

      if (fileName !== '') this.#counted.files++
      this.#add({ name: unescaped(name), fileName: unescaped(fileName), type, stream })
    })

    parser.on('error', error => this.#fail(unreadable(error)))
    parser.on('finish', () => {
      // The parser skips a part that it cannot read. A form with no fields is no more than its boundary.
      const { parts, received } = this.#counted
      if (parts === 0 && received > headers['content-type'].length) this.#fail(unreadable('it has no fields'))

      this.#isFinished = true
      this.#wake()
    })

    // The client may leave, or may have left already.
    finished(this.source, { writable: false }, error => {
      if (error && !this.#isFinished) this.#fail(unreadable(error))
    })

    this.source.on('data', this.#onData)
    this.source.on('end', this.#onEnd)
    parser.on('drain', () => {
      if (this.#error === undefined) this.source.resume()
    })
  }

  readonly #onData = (chunk: Buffer | string): void => {
    const counted = this.#counted
    counted.received += chunk.length

    if (counted.received - counted.kept > this.limits.text + this.limits.waste) {
      this.#fail(tooLarge('The upload is far too large.', 'limits.fileSize'))
    } else {
      this.#feed(parser => parser.write(chunk) || this.source.pause())
    }
  }

  readonly #onEnd = (): void => {
    this.#feed(parser => parser.end())
  }

  /** This runs in a stream's event, where a throw would end the process. */
  #feed (work: (parser: BusboyInstance) => unknown): void {
    try {
      if (this.#parser !== undefined) work(this.#parser)
    } catch (error) {
      this.#fail(unreadable(error))
    }
  }

  #add (part: Part): void {
    const { limits } = this
    const counted = this.#counted
    counted.parts++

    // Our own hidden fields have a limit of their own, which the binder sees to.
    if (counted.parts > 2 * limits.fields) this.#fail(limitPassed(limits, 'fields'))
    else if (counted.files > limits.files) this.#fail(tooLarge('The form has far too many files.', 'limits.files'))
    else if (counted.text > limits.text) this.#fail(tooLarge('The text of the form is too large.', 'bodyLimit'))
    else if (this.#error === undefined) this.#queue.push(part)

    this.#wake()
  }

  #fail (error: Error): void {
    if (this.#error !== undefined) return

    this.#error = error
    this.source.off('data', this.#onData).off('end', this.#onEnd).pause()
    for (const stream of this.#streams) stream.destroy()
    this.#wake()
  }
}

/** A browser writes a quote in a name as `%22`. */
function unescaped (name: string | undefined): string {
  return (name ?? '').replaceAll('%22', '"')
}

export function unreadable (cause: unknown): Error {
  return fault('FST_TH_FORM_BODY', `The body could not be read: ${messageOf(cause)}.`, 'Send the form again.', cause)
}

function tooLarge (problem: string, option: string): Error {
  return fault('FST_TH_LIMIT_FORM', problem, `Send less, or raise \`${option}\`.`)
}
