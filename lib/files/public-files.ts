// The files of one Fastify context: what is hashed and built at start-up, and what a request gets of it.
import { extname } from 'node:path'
import type { FastifyRequest } from 'fastify'
import { fault } from '../support/errors.js'
import { isBundled } from '../support/own-files.js'
import { holds, isInside, realPath, toPath } from '../support/paths.js'
import type { Engine } from '../template/engine.js'
import { Watch } from '../template/load/watch.js'
import { ClientCode } from './client/code.js'
import { ClientFiles, rootsOf } from './client/find.js'
import { alpineScript, buildLoader } from './client/loader.js'
import { heldFile, type AssetFile } from './file.js'
import { Folder, type Mount } from './folder.js'
import { publicFolder, readMounts, synchronous, type FileOptions } from './options.js'
import { OutDir } from './out-dir.js'
import { pathOfPrefix } from './prefix.js'
import { Store, type Theme } from './store.js'
import { Urls } from './urls.js'

/** The Fastify context that serves the files. */
export interface Host {
  prefix: string
  warn: (message: string) => void
}

const NO_HOST: Host = { prefix: '', warn: () => {} }

export class PublicFiles {
  /** Below the Fastify prefix, with a slash at each end. */
  readonly prefix: string
  /** Where on the server the files are, with the Fastify prefix. */
  readonly path: string
  readonly store: Store
  readonly client: ClientCode
  readonly outDir: OutDir | undefined
  /** With `fragments`, once the app is ready. */
  loader: AssetFile | undefined = undefined
  /** For the pages whose scripts use Alpine. A bundled server cannot reach its code, and runs without it. */
  readonly alpine = isBundled ? heldFile('_client/_alpine.js', '') : alpineScript()
  /** Changes whenever an item may print otherwise than it did. */
  revision = 0
  readonly #watch: Watch
  readonly #engines: Engine[] = []

  constructor (readonly options: FileOptions, readonly production: boolean, { prefix, warn } = NO_HOST) {
    this.prefix = `/${options.prefix ?? '_assets'}/`.replaceAll('//', '/')
    this.path = pathOfPrefix(prefix) + this.prefix
    this.#watch = new Watch(!production)
    this.outDir = options.outDir === undefined ? undefined : new OutDir(toPath(options.outDir))

    const origin = (options.baseUrl ?? '').replace(/\/+$/, '')
    this.store = new Store({
      urls: new Urls(origin, this.path, options.fingerprint === 'query'),
      root: this.#openRoot(),
      themes: this.#openThemes(),
      watch: this.#watch,
      warn
    })
    this.client = new ClientCode(new ClientFiles(options.clientCode !== false), this.store, production, warn)
  }

  attach (engine: Engine): void {
    this.#engines.push(engine)

    const templateRoots = rootsOf(engine).map(realPath)
    const clash = this.#allFolders().find(({ root }) => templateRoots.includes(realPath(root)))
    if (clash === undefined) return

    throw fault(
      'FST_TH_OPTION',
      `${clash.root} holds the templates, so it cannot be \`assets.root\`, a mount or a theme.`,
      'Give the public files a folder of their own.'
    )
  }

  /** The first step of start-up: builds the loader and, in production, the client code. */
  async build (): Promise<void> {
    this.store.addLasting(this.alpine)
    if (this.options.fragments === true) {
      this.loader = await buildLoader(this.store, this.options)
      this.store.addLasting(this.loader)
    }

    if (this.production) await this.client.publish()
  }

  /** The last step of start-up. In production it hashes every file, and writes all that the store has to `outDir`. */
  publish (): void {
    if (this.production) {
      this.store.load()
      this.outDir?.write(this.store.all())
    }

    this.revision++
  }

  /** Outside production, forgets what was made from files that have changed. */
  refresh (): void {
    if (this.production) return

    this.client.refresh()
    this.refreshStore()
  }

  /** The same for the root and the themes alone. */
  refreshStore (): void {
    if (!this.#watch.changed()) return

    this.#watch.clear()
    this.store.clear()
    this.revision++
  }

  themeOf (request: FastifyRequest | undefined): Theme {
    const name = request === undefined ? undefined : this.options.themes?.select(request)
    return this.store.theme(synchronous(name, 'assets.themes.select'))
  }

  #openRoot (): Folder | undefined {
    const { root } = this.options
    const mounts = readMounts(this.options, (given, option) => this.#open(given, option))
    return root === undefined ? undefined : this.#open(root, 'assets.root', mounts)
  }

  #openThemes (): Map<string, Folder> {
    const themes = new Map<string, Folder>()
    for (const [name, root] of Object.entries(this.options.themes?.roots ?? {})) {
      themes.set(name, this.#open(root, `assets.themes.roots.${name}`))
    }
    return themes
  }

  #open (given: string | URL, option: string, mounts?: Map<string, Mount>): Folder {
    const path = publicFolder(given, option, this.outDir?.root)
    return new Folder(path, (location, root) => this.#isPrivate(location, root), mounts)
  }

  /** The root, the themes and the folders that are mounted in them. */
  #allFolders (): Folder[] {
    return this.store.themes
      .flatMap(theme => theme.folders)
      .flatMap(folder => [folder, ...folder.mounts.values()])
      .filter(mount => mount instanceof Folder)
  }

  /** Templates, the code beside them and earlier builds stay private, also where their folders lie in a public one. */
  #isPrivate (location: string, root: string): boolean {
    if (extname(location) === '.njk') return true
    if (this.outDir !== undefined && holds(realPath(this.outDir.root), location)) return true

    const templateRoots = this.#engines.flatMap(rootsOf).map(realPath)
    return templateRoots.some(folder => isInside(root, folder) && holds(folder, location))
  }
}
