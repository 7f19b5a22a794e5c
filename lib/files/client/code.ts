// Keeps the build of the client files: made at start-up in production, and whenever a file has changed otherwise.
import type { TagHelpersError } from '../../support/errors.js'
import type { Engine } from '../../template/engine.js'
import { Watch } from '../../template/load/watch.js'
import { copyOf, locationOf } from '../../template/parse/source.js'
import type { Store } from '../store.js'
import { buildClient, type Build, type Built } from './build.js'
import type { ClientFile, ClientFiles } from './find.js'

type Failures = Map<ClientFile, TagHelpersError>

export class ClientCode {
  /** Its own, so that editing a template builds nothing. */
  readonly #watch: Watch
  #root = ''
  #outputs: Build['outputs'] = new Map()
  #failures: Failures = new Map()
  #building: Promise<void> | undefined
  /** The templates were dropped, perhaps because a client file came. */
  #mayHaveMore = false

  constructor (
    readonly files: ClientFiles,
    private readonly store: Store,
    private readonly production: boolean,
    private readonly warn: (message: string) => void
  ) {
    this.#watch = new Watch(!production)
  }

  attach (engine: Engine): void {
    this.#root ||= engine.loader.searchPaths[0]!
    this.files.attach(engine)

    engine.onInvalidate.push(() => {
      this.#mayHaveMore = true
    })
  }

  /**
   * Outside production, drops the build if a file has changed or come since.
   * All of it goes: a page must not mix two builds, which share no import.
   */
  refresh (): void {
    if (this.#building !== undefined || this.#outputs.size === 0) return

    const hasMore = this.#mayHaveMore && this.files.all().some(file => this.#isNew(file))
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
    let isFresh = this.#building === undefined

    while (true) {
      // In production no file is put right, and no request must set off a build for one.
      if (this.production) this.#refuseBroken(files)

      const outputs = files.map(file => this.get(file))
      if (outputs.every(built => built !== undefined)) return outputs

      this.#building ??= this.#build(files).finally(() => {
        this.#building = undefined
      })
      await this.#building

      if (isFresh) this.#refuseBroken(files)
      isFresh = true
    }
  }

  /** Builds every file and serves all that comes of it. Only in production can one that does not compile stop this. */
  async publish (): Promise<void> {
    const all = this.files.all()
    const wanted = this.production ? all : all.filter(file => !this.#failures.has(file))

    try {
      await this.require(wanted)
    } catch (error) {
      // A build that leaves files out has noted why.
      if (this.production && this.#failures.size === 0) throw error
    }

    const sheets = [...this.#outputs.values()].flatMap(built => built.sheets)
    for (const sheet of sheets) {
      for (const theme of this.store.themes) this.store.builtSheet(sheet, theme)
    }
  }

  /** Each request gets an error of its own, since handlers change them. */
  #refuseBroken (files: readonly ClientFile[]): void {
    const error = files.map(file => this.#failures.get(file)).find(failure => failure !== undefined)
    if (error !== undefined) throw locationOf(error) === undefined ? error : copyOf(error)
  }

  #isNew (file: ClientFile): boolean {
    return !this.#outputs.has(file) && !this.#failures.has(file)
  }

  async #build (wanted: readonly ClientFile[]): Promise<void> {
    const entries = [...new Set([...this.files.all(), ...wanted])]
    this.#watch.clear()
    this.#outputs = new Map()

    let failures: Failures = new Map()
    let build: Build
    try {
      build = await this.#compile(entries)
    } catch (error) {
      const mayFail = this.production ? entries.filter(entry => entry.mayBeUnrelated) : entries
      if (mayFail.length === 0) throw error

      // Only the pages that use a broken file are to fail.
      failures = await this.#findFailures(mayFail)
      build = await this.#compile(entries.filter(entry => !failures.has(entry)))
    }

    this.store.setBuilt(build.files)
    this.#outputs = build.outputs
    this.#failures = failures
    for (const warning of build.warnings) this.warn(warning)
    if (!this.production) return

    for (const [{ name }, { message }] of failures) {
      this.warn(`The client code of ${name} is left out, and that template fails if it is rendered. ${message}`)
    }
  }

  /** Builds each file alone, to learn which are broken. */
  async #findFailures (entries: readonly ClientFile[]): Promise<Failures> {
    const failures: Failures = new Map()
    const attempts = entries.map(entry => this.#compile([entry]).catch(error => failures.set(entry, error)))

    await Promise.all(attempts)
    return failures
  }

  #compile (entries: readonly ClientFile[]): Promise<Build> {
    return buildClient(entries, {
      urls: this.store.urls,
      production: this.production,
      root: this.#root,
      watch: this.#watch
    })
  }
}
