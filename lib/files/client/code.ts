// Keeps the build of the client files: made at start-up in production, and whenever a file has changed otherwise.
import { existsSync } from 'node:fs'
import type { Engine } from '../../template/engine.js'
import { copyOf, locationOf } from '../../template/parse/source.js'
import type { Store } from '../store.js'
import type { Built } from './build.js'
import { Builder, type Build } from './builder.js'
import type { ClientFile, ClientFiles } from './find.js'

export class ClientCode {
  #root = ''
  #builder: Builder | undefined
  /** Undefined while there is none that is up to date. */
  #build: Build | undefined
  #building: Promise<void> | undefined
  /** The files that the next build must have. */
  readonly #wanted = new Set<ClientFile>()
  /** All client files. They are looked for again when the templates were dropped, since one may have come or gone. */
  #found: readonly ClientFile[] | undefined

  constructor (
    readonly files: ClientFiles,
    private readonly store: Store,
    private readonly production: boolean,
    private readonly warn: (message: string) => void
  ) {}

  attach (engine: Engine): void {
    this.#root ||= engine.loader.searchPaths[0]!
    this.files.attach(engine)

    engine.onInvalidate.push(() => {
      this.#found = undefined
    })
  }

  /** Outside production, drops the build if a file has changed or come since. The next keeps what it can of it. */
  refresh (): void {
    if (this.#building !== undefined || this.#builder === undefined) return

    const hasChanged = this.#builder.forgetChanged()
    if (hasChanged || this.#hasMore()) this.#build = undefined
  }

  /** Undefined if the file has yet to be built, or did not compile. */
  get (file: ClientFile): Built | undefined {
    return this.#build?.outputs.get(file)
  }

  /** Builds again unless it has these files. Rejects if one of them does not compile. */
  async require (files: readonly ClientFile[]): Promise<Built[]> {
    // A build that began before this call may have read a file before it was put right.
    let isFresh = this.#building === undefined

    while (true) {
      // In production no file is put right, and no request must set off a build for one.
      if (this.production) this.#refuseBroken(files)

      const outputs = files.map(file => this.get(file))
      if (outputs.every(built => built !== undefined)) return outputs

      await this.#join(files)
      if (isFresh) this.#refuseBroken(files)
      isFresh = true
    }
  }

  /** Builds every file and serves all that comes of it. Only in production can one that does not compile stop this. */
  async publish (): Promise<Build> {
    if (!this.production) this.refresh()
    while (this.#build === undefined || this.#build.deferred.size > 0) {
      await this.#join([...this.#build?.deferred ?? []])
    }

    const sheets = [...this.#build.outputs.values()].flatMap(built => built.sheets)
    for (const sheet of sheets) {
      for (const theme of this.store.themes) this.store.builtSheet(sheet, theme)
    }
    return this.#build
  }

  /** Each request gets an error of its own, since handlers change them. */
  #refuseBroken (files: readonly ClientFile[]): void {
    const error = files.map(file => this.#build?.failures.get(file)).find(failure => failure !== undefined)
    if (error !== undefined) throw locationOf(error) === undefined ? error : copyOf(error)
  }

  #all (): readonly ClientFile[] {
    this.#found ??= this.files.all()
    return this.#found
  }

  #hasMore (): boolean {
    const build = this.#build
    if (build === undefined) return false

    return this.#all().some(file => !build.outputs.has(file) && !build.failures.has(file) && !build.deferred.has(file))
  }

  /** Waits for the build that runs, or for a new one. */
  #join (wanted: readonly ClientFile[]): Promise<void> {
    for (const file of wanted) this.#wanted.add(file)

    // It starts once the running render has asked for all its files.
    this.#building ??= Promise.resolve().then(() => this.#run()).finally(() => {
      this.#building = undefined
    })
    return this.#building
  }

  async #run (): Promise<void> {
    const { files, store, production } = this
    this.#builder ??= new Builder({ urls: store.urls, production, root: this.#root, files })
    this.#build = undefined

    const wanted = [...this.#wanted]
    this.#wanted.clear()

    // A file that was removed drops no template unless one has used it.
    const present = this.#all().filter(({ location }) => existsSync(location))
    this.#found = [...new Set([...present, ...wanted])]

    const build = await this.#builder.build(this.#found, wanted)
    store.setBuilt(build.files)
    this.#build = build

    for (const warning of build.warnings) this.warn(warning)
    if (!production) return

    for (const [{ name }, { message }] of build.failures) {
      this.warn(`The client code of ${name} is left out, and that template fails if it is rendered. ${message}`)
    }
  }
}
