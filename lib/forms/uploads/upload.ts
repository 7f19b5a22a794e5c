// One multipart post: its text as it comes, and its files once the request is let in, each in a temporary file.
import { randomUUID } from 'node:crypto'
import { openAsBlob } from 'node:fs'
import { open, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import type { Definition } from '../definition.js'
import type { ModelField } from '../model.js'
import type { Settings } from '../settings.js'
import type { FileRules } from '../shared/field.js'
import { tooLarge } from '../shared/files.js'
import { Problem } from '../shared/messages.js'
import { splitName } from '../shared/names.js'
import type { Pairs } from '../submit.js'
import { describeTypes, judgeType } from './file-type.js'
import { MultipartReader, unreadable, type FilePart } from './multipart.js'

/** Up to this many times a limit, too much is a field's error. Past that, the post is refused. */
const FAR_PAST = 5
/** Room for the headers of the parts, and for what is on its way to the disk. */
const LEAST_WASTE = 2_000_000
const LONGEST_NAME = 255

export class Upload {
  readonly #reader: MultipartReader
  readonly #paths: string[] = []
  #isClosed = false
  #files = 0

  constructor (
    source: Readable,
    private readonly reply: FastifyReply,
    private readonly definition: Definition,
    private readonly settings: Settings
  ) {
    const { request, raw } = reply
    const { fileSize, files } = settings.fileLimits
    const largest = Math.max(fileSize, ...definition.fields.map(({ file }) => file?.maxSize ?? 0))

    this.#reader = new MultipartReader(source, request.headers['content-type'] ?? '', {
      ...settings.limits,
      text: request.routeOptions.bodyLimit,
      waste: Math.max(FAR_PAST * largest, LEAST_WASTE),
      files: FAR_PAST * files
    })

    // Fastify's `onResponse` does not run for a client that has left.
    // Nor does a reply that waits behind another on its connection say when that closes.
    const { socket } = request.raw
    const close = (): void => {
      socket.off('close', close)
      this.#close()
    }
    raw.once('close', close)
    socket.once('close', close)
    if (raw.destroyed) this.#close()
  }

  /** Reads up to the first file that would be written. */
  readText (): Promise<Pairs> {
    return this.#read(false)
  }

  /** Reads all that is left. A file is a `File`, or the problem for which it was refused. */
  readFiles (): Promise<Pairs> {
    return this.#read(true)
  }

  async #read (mayWrite: boolean): Promise<Pairs> {
    const pairs: Pairs = []

    for (let part = await this.#reader.peek(); part !== undefined; part = await this.#reader.peek()) {
      const field = 'text' in part ? undefined : fieldNamed(this.definition.root, part.name)
      if (field?.file !== undefined && !mayWrite) break

      await this.#reader.next()
      const value = 'text' in part ? part.text : await this.#receive(part, field?.file)
      if (value !== undefined) pairs.push([part.name, value])
    }
    return pairs
  }

  async #receive (part: FilePart, rules: FileRules | undefined): Promise<File | Problem | undefined> {
    const { files } = this.settings.fileLimits

    // A control with no file chosen posts a part with no name and no bytes.
    if (rules === undefined || part.fileName === '') {
      const size = await this.#drain(part, async () => {})
      return size === 0 && part.fileName === '' ? undefined : new Problem('invalid')
    }

    this.#files++
    if (this.#files <= files) return this.#store(part, rules)

    await this.#drain(part, async () => {})
    return new Problem('fileCount', { limit: files })
  }

  async #store (
    part: FilePart,
    { maxSize = this.settings.fileLimits.fileSize, accept }: FileRules
  ): Promise<File | Problem> {
    const path = join(tmpdir(), `tag-helpers-upload-${randomUUID()}`)
    this.#paths.push(path)

    try {
      const size = await this.#write(part, path, maxSize)
      if (size > maxSize) return tooLarge(maxSize)
      if (size === 0) return new Problem('fileEmpty')

      const type = await judgeType(path, part, accept)
      if (type === undefined) return new Problem('fileType', { types: describeTypes(accept ?? []) })
      return new File([await openAsBlob(path)], safeName(part.fileName), { type })
    } catch (error) {
      this.#reader.throwIfFailed()
      throw error
    } finally {
      // The client may have left while the file was being opened.
      if (this.#isClosed) this.#remove(path)
    }
  }

  /** Gives the size of the whole part, of which at most `maxSize` bytes are written. */
  async #write (part: FilePart, path: string, maxSize: number): Promise<number> {
    const file = await open(path, 'wx', 0o600)

    try {
      return await this.#drain(part, async (chunk, size) => {
        if (size > maxSize) return

        this.#reader.countKept(chunk.length)
        await file.appendFile(chunk)
      })
    } finally {
      await file.close()
    }
  }

  /** Hands on each chunk with the size so far, and gives the whole size. */
  async #drain ({ stream }: FilePart, take: (chunk: Buffer, size: number) => Promise<void>): Promise<number> {
    let size = 0

    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        size += chunk.length
        await take(chunk, size)
      }
    } finally {
      // The reader's error says why the stream broke off.
      this.#reader.throwIfFailed()
    }

    if (this.#isClosed) throw unreadable('the request has ended')
    return size
  }

  #close (): void {
    if (this.#isClosed) return

    this.#isClosed = true
    this.#reader.close(() => this.reply.request.raw.destroy())
    for (const path of this.#paths) this.#remove(path)
  }

  #remove (path: string): void {
    rm(path, { force: true, maxRetries: 3 }).catch((error: unknown) => {
      this.reply.log.error({ err: error }, 'An uploaded file could not be removed.')
    })
  }
}

/** The field that one value of this name belongs to. */
function fieldNamed (root: ModelField, name: string): ModelField | undefined {
  let field: ModelField | undefined = root
  for (const key of splitName(name)) field = field?.item ?? field?.fields.find(each => each.key === key)
  return field?.item ?? field
}

/** With no path, and nothing that a reader cannot see. A long one keeps its end. */
function safeName (given: string): string {
  const name = given.replace(/^.*[/\\]/s, '').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '').trim()
  return /^\.*$/.test(name) ? 'file' : [...name].slice(-LONGEST_NAME).join('')
}
