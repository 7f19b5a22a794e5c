// Keeps the build of the client files: made at start-up in production, and whenever a file has changed otherwise.
import type { TagHelpersError } from '../../support/errors.js'
import type { Engine } from '../../template/engine.js'
import { Watch } from '../../template/load/watch.js'
import type { Store } from '../store.js'
import { buildClient, type Build, type Built } from './build.js'
import { ClientFiles, type ClientFile } from './find.js'

export class ClientCode {
  readonly files = new ClientFiles()
  /** Its own, so that editing a template builds nothing. */
  readonly #watch: Watch
  #root = ''
  #outputs: Build['outputs'] = new Map()
  #failures = new Map<ClientFile, TagHelpersError>()
  #building: Promise<void> | undefined
  /** The templates were dropped, perhaps because a client file came. */
  #mayHaveMore = false

  constructor (private readonly store: Store, private readonly production: boolean, private readonly warn: (message: string) => void) {
    this.#watch = new Watch(!production)
  }

  attach (engine: Engine): void {
    this.#root ||= engine.loader.searchPaths[0]!
    this.files.attach(engine)
    engine.onInvalidate.push(() => { this.#mayHaveMore = true })
  }

  /** Outside production, drops the build if a file has changed or come since. A page must not mix two builds, which share no import. */
  refresh (): void {
    if (this.#building !== undefined || this.#outputs.size === 0) return
    const hasMore = this.#mayHaveMore && this.files.all().some(file => !this.#outputs.has(file) && !this.#failures.has(file))
    this.#mayHaveMore = false
    if (hasMore || this.#watch.changed()) this.#outputs = new Map()
  }

  /** Undefined if the file has yet to be built, or did not compile. */
  get (file: ClientFile): Built | undefined {
    return this.#outputs.get(file)
  }

  /** Builds all again unless it has these files. Rejects if one of them does not compile. */
  async require (files: readonly ClientFile[]): Promise<Built[]> {
    // A build that began before this call may have read a file before it was put right.
    for (let fresh = this.#building === undefined; ; fresh = true) {
      if (files.every(file => this.#outputs.has(file))) return files.map(file => this.#outputs.get(file)!)
      await (this.#building ??= this.#build(files).finally(() => { this.#building = undefined }))
      const failure = files.map(file => this.#failures.get(file)).find(error => error !== undefined)
      if (failure !== undefined && fresh) throw failure
    }
  }

  /** Builds every file and serves all that comes of it. Outside production, one that does not compile is left out. */
  async publish (): Promise<void> {
    const files = this.files.all()
    await this.require(this.production ? files : files.filter(file => !this.#failures.has(file))).catch((error: unknown) => {
      if (this.production) throw error
    })
    for (const { sheets } of this.#outputs.values()) {
      for (const sheet of sheets) for (const theme of this.store.themes) this.store.builtSheet(sheet, theme)
    }
  }

  async #build (wanted: readonly ClientFile[]): Promise<void> {
    const entries = [...new Set([...this.files.all(), ...wanted])]
    const failures = new Map<ClientFile, TagHelpersError>()
    const run = (some: ClientFile[]): Promise<Build> =>
      buildClient(some, { urls: this.store.urls, production: this.production, root: this.#root, watch: this.#watch })
    this.#watch.clear()
    this.#outputs = new Map()
    const { outputs, files, warnings } = await run(entries).catch(async (error: unknown) => {
      if (this.production) throw error
      // Only the pages that use a broken file are to fail.
      await Promise.all(entries.map(entry => run([entry]).catch((failure: TagHelpersError) => failures.set(entry, failure))))
      return run(entries.filter(entry => !failures.has(entry)))
    })
    this.store.setBuilt(files)
    this.#outputs = outputs
    this.#failures = failures
    for (const warning of warnings) this.warn(warning)
  }
}
