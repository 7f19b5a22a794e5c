// The files of one Fastify context: what is hashed and built at start-up, and what a request gets of it.
import { extname } from 'node:path'
import type { FastifyRequest } from 'fastify'
import type { Library } from '../assets/declare/libraries.js'
import { Bundles } from '../assets/print/bundles.js'
import { fault } from '../support/errors.js'
import { isInside, toPath, realPath } from '../support/paths.js'
import { isThenable } from '../support/promises.js'
import type { Engine } from '../template/engine.js'
import { Watch } from '../template/load/watch.js'
import { ClientCode } from './client/code.js'
import { rootsOf } from './client/find.js'
import { buildLoader } from './client/loader.js'
import type { AssetFile } from './file.js'
import { Folder, type Mount } from './folder.js'
import { publicFolder, readMounts, type FileOptions } from './options.js'
import { OutDir } from './out-dir.js'
import { Store, type Theme } from './store.js'
import { pathOfPrefix, Urls } from './urls.js'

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
  readonly bundles: Bundles
  readonly outDir: OutDir | undefined
  /** With `fragments`, once the app is ready. */
  loader: AssetFile | undefined = undefined
  /** Changes whenever an item may print otherwise than it did. */
  revision = 0
  readonly #watch: Watch
  readonly #engines: Engine[] = []

  constructor (readonly options: FileOptions, readonly production: boolean, { prefix, warn } = NO_HOST) {
    this.prefix = `/${options.prefix ?? '_assets'}/`.replaceAll('//', '/')
    this.path = pathOfPrefix(prefix) + this.prefix
    this.#watch = new Watch(!production)
    this.outDir = options.outDir === undefined ? undefined : new OutDir(toPath(options.outDir))
    const folder = (given: string | URL, option: string, mounts?: Map<string, Mount>): Folder =>
      new Folder(publicFolder(given, option, this.outDir?.root), (location, root) => this.#isPrivate(location, root), mounts)
    const mounts = readMounts(options, folder)
    this.store = new Store({
      urls: new Urls((options.baseUrl ?? '').replace(/\/+$/, '') + this.path, options.fingerprint === 'query'),
      root: options.root === undefined ? undefined : folder(options.root, 'assets.root', mounts),
      themes: new Map(Object.entries(options.themes?.roots ?? {}).map(([name, root]) => [name, folder(root, `assets.themes.roots.${name}`)])),
      watch: this.#watch,
      warn: production ? undefined : warn
    })
    this.client = new ClientCode(this.store, production, warn)
    this.bundles = new Bundles(this.store)
  }

  attach (engine: Engine): void {
    this.#engines.push(engine)
    const templates = rootsOf(engine).map(realPath)
    const folders = this.store.themes.flatMap(theme => theme.folders).flatMap(folder => [folder, ...folder.mounts.values()])
    for (const { root } of folders.filter(folder => folder instanceof Folder)) {
      if (!templates.includes(realPath(root))) continue
      throw fault('FST_TH_OPTION', `${root} holds the templates, so it cannot be \`assets.root\`, a mount or a theme.`, 'Give the public files a folder of their own.')
    }
  }

  /** Runs when the app is ready. In production it leaves nothing to read or build for a request. */
  async start (libraries: readonly Library[]): Promise<void> {
    if (this.options.fragments === true) this.store.addLasting(this.loader = await buildLoader())
    if (this.production) {
      await this.client.publish()
      await this.bundles.build(libraries)
      this.store.load()
      this.outDir?.write(this.store.all())
    }
    this.revision++
  }

  /** Outside production, forgets what was made from files that have changed. */
  refresh (): void {
    if (this.production) return
    this.client.refresh()
    if (!this.#watch.changed()) return
    this.#watch.clear()
    this.store.clear()
    this.revision++
  }

  themeOf (request: FastifyRequest | undefined): Theme {
    const name: unknown = request === undefined ? undefined : this.options.themes?.select(request)
    return this.store.theme(synchronous(name, 'assets.themes.select'))
  }

  /** Templates, the code beside them and earlier builds stay private, also where their folders lie in a public one. */
  #isPrivate (location: string, root: string): boolean {
    const holds = (folder: string): boolean => folder === location || isInside(folder, location)
    if (extname(location) === '.njk' || (this.outDir !== undefined && holds(realPath(this.outDir.root)))) return true
    return this.#engines.some(engine => rootsOf(engine).map(realPath).some(templates => isInside(root, templates) && holds(templates)))
  }
}

/** Gives back what an option's function gave, unless that is a promise. */
export function synchronous<T> (value: T, option: string): T {
  if (!isThenable(value)) return value
  value.then(undefined, () => {})
  throw fault('FST_TH_OPTION', `The option \`${option}\` gave a promise.`, 'Look the value up in an `onRequest` hook, and read it from the request here.')
}
