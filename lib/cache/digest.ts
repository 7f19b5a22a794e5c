// What every key of one set of views begins with. It changes when the same `<cache>` may print something else.
import { createHash, randomUUID } from 'node:crypto'
import type { Views } from '../app/views.js'
import { NotPlain, pack } from './entry/pack.js'
import { FileDigest } from './file-digest.js'

export class Digest {
  readonly #registration: string
  /** Entries in this process are of files that it has loaded, so it hears of each change. Others may be of any file. */
  readonly #files: FileDigest | undefined
  #last: { readonly files: string, readonly digest: string } | undefined
  #isOutdated = false
  /** Stands for a change that no file shows, such as one before `clearCache()`. */
  #salt = ''

  /** `name` tells these views from the app's others, and this release from the next. */
  constructor (private readonly views: Views, name: unknown, isShared: boolean) {
    this.#registration = JSON.stringify([name, plainDefaults(views)])
    this.#files = isShared ? new FileDigest(views) : undefined

    views.engine.onInvalidate.push(() => {
      this.#isOutdated = true
    })
  }

  /** So that no request has to read all the files. */
  prepare (): void {
    this.#files?.read()
  }

  read (): string {
    const { production, revision } = this.views.assets.files
    const files = this.#files?.read() ?? (production ? '' : String(revision))

    if (this.#last?.files !== files || this.#isOutdated) {
      const showsInFiles = this.#files !== undefined && this.#last?.files !== files
      if (this.#last !== undefined && !showsInFiles) this.#salt = randomUUID()

      const digest = createHash('sha256').update(`${this.#registration} ${files} ${this.#salt}`).digest('base64url')
      this.#last = { files, digest }
      this.#isOutdated = false
    }
    return this.#last.digest
  }
}

/** Functions and instances have no text that would be the same in another process. */
function plainDefaults ({ settings }: Views): string[] {
  const fields = Object.entries(Object.getOwnPropertyDescriptors(settings.given.defaultContext ?? {}))

  return fields.map(([name, { value }]) => {
    try {
      return `${name}=${pack(value)}`
    } catch (error) {
      if (error instanceof NotPlain) return name
      throw error
    }
  })
}
