// All the files that are served: those of the root and the themes, and those that were built.
import { statSync } from 'node:fs'
import { FifoMap } from 'toad-cache'
import { decode } from '../template/load/decode.js'
import { stampOf, type Watch } from '../template/load/watch.js'
import { isUtf16, readSheet, rewriteSheet, type Sheet } from './css.js'
import { diskFile, heldFile, readBytes, type AssetFile, type DiskFile } from './file.js'
import type { Folder } from './folder.js'
import { hashedPath, type Urls, type Version } from './urls.js'

/** The files that one tenant sees. Its folders lie over each other, the first on top. */
export class Theme {
  /** By path, or by the built sheet that it was made from. */
  readonly files = new Map<string | object, AssetFile>()

  constructor (readonly folders: readonly Folder[]) {}
}

export interface StoreOptions {
  urls: Urls
  root: Folder | undefined
  themes: ReadonlyMap<string, Folder>
  watch: Watch
  warn: ((message: string) => void) | undefined
}

const SHEET = /\.css$/i
const SCRIPT = /\.[cm]?js$/i
/** Outside production, a file this large is not hashed again each time that some other file changes. */
const LARGE = 1024 * 1024

export class Store {
  readonly urls: Urls
  /** What a request with no theme sees. */
  readonly base: Theme
  readonly themes: readonly Theme[]
  readonly #named = new Map<string, Theme>()
  readonly #watch: Watch
  readonly #warn: StoreOptions['warn']
  readonly #byHashedPath = new Map<string, AssetFile>()
  /** Modules and what they import. They outlive `clear`, since they are made from other files. */
  #built = new Map<string, AssetFile>()
  #builtBefore: readonly AssetFile[] = []
  readonly #lasting = new Map<string, AssetFile>()
  /** By real path, so that all themes share one reading. */
  readonly #sources = new Map<string, AssetFile | Sheet>()
  readonly #large = new FifoMap<DiskFile>(1000)
  readonly #warned = new FifoMap<true>(1000)

  constructor ({ urls, root, themes, watch, warn }: StoreOptions) {
    this.urls = urls
    this.#watch = watch
    this.#warn = warn
    this.base = new Theme(root === undefined ? [] : [root])
    for (const [name, folder] of themes) this.#named.set(name, new Theme([folder, ...this.base.folders]))
    this.themes = [this.base, ...this.#named.values()]
  }

  theme (name: unknown): Theme {
    return this.#named.get(name as string) ?? this.base
  }

  /** Forgets all that was read. */
  clear (): void {
    for (const { files } of this.themes) files.clear()
    this.#byHashedPath.clear()
    this.#sources.clear()
  }

  /** Hashes each file of each theme. */
  load (): void {
    for (const theme of this.themes) {
      // What is not a sheet is the same in every theme that does not replace it.
      const below = theme.folders.slice(1).flatMap(folder => [...folder.index().keys()].filter(isSheet))
      for (const path of [...theme.folders[0]?.index().keys() ?? [], ...below]) this.file(path, theme)
    }
  }

  all (): AssetFile[] {
    return [...this.#byHashedPath.values(), ...this.#built.values(), ...this.#lasting.values()]
  }

  /** Serves a file that depends on none of the app's. */
  addLasting (file: AssetFile): void {
    this.#lasting.set(hashedPath(file), file)
  }

  /** Outside production only the build before stays, for a page that was printed from it a moment ago. */
  setBuilt (files: readonly AssetFile[]): void {
    if (this.#watch.enabled) this.#built = new Map(this.#builtBefore.map(file => [hashedPath(file), file]))
    this.#builtBefore = files
    for (const file of files) this.#built.set(hashedPath(file), file)
  }

  builtSheet (built: { path: string, sheet: Sheet }, theme: Theme): AssetFile {
    return theme.files.get(built) ?? theme.files.set(built, this.#addSheet(built.path, built.sheet, theme)).get(built)!
  }

  /** Serves a file from now on. Gives the one that is there already, if that is the same. */
  add (file: AssetFile): AssetFile {
    const key = hashedPath(file)
    return this.#byHashedPath.get(key) ?? this.#byHashedPath.set(key, file).get(key)!
  }

  /** The file that a client asks for by its hash, from whichever theme has it. */
  find (version: Version): AssetFile | undefined {
    const key = hashedPath(version)
    if (this.#watch.enabled && !this.#byHashedPath.has(key)) for (const theme of this.themes) this.requested(version.path, theme)
    return this.#byHashedPath.get(key) ?? this.#built.get(key) ?? this.#lasting.get(key)
  }

  /** The file that a client asks for by its path. A miss leaves no trace. */
  requested (path: string, theme: Theme): AssetFile | undefined {
    return this.#search(path, theme) === undefined ? undefined : this.file(path, theme)
  }

  /** The file that a URL in a template or a sheet names. */
  resolve (url: string, theme: Theme, from?: string): { file: AssetFile, url: string } | undefined {
    const target = theme.folders.length === 0 ? undefined : this.urls.target(url, from)
    if (target === undefined) return undefined
    const file = this.file(target.path, theme)
    if (file !== undefined) return { file, url: this.urls.hashed(file, target.suffix) }
    if (this.#warn !== undefined && !this.urls.isBelowBase(url) && !this.#warned.get(target.path)) {
      this.#warned.set(target.path, true)
      this.#warn(`The asset ${JSON.stringify(url)}${from === undefined ? '' : ` in ${from}`} is no file in assets.root, so it gets no hash.`)
    }
    return undefined
  }

  file (path: string, theme: Theme): AssetFile | undefined {
    let file = theme.files.get(path)
    if (file !== undefined) return file
    const source = this.#source(path, theme)
    if (source === undefined) return undefined
    file = 'references' in source ? this.#addSheet(path, source, theme) : this.add(source.path === path ? source : { ...source, path })
    theme.files.set(path, file)
    return file
  }

  /** A sheet of the root or a theme, as it is written. */
  sheet (path: string, theme: Theme): Sheet | undefined {
    return isSheet(path) ? this.#source(path, theme) as Sheet | undefined : undefined
  }

  /** Serves a sheet with its URLs hashed. */
  #addSheet (path: string, sheet: Sheet, theme: Theme): AssetFile {
    return this.add(heldFile(path, rewriteSheet(sheet, ({ url }) => {
      const target = this.urls.target(url, path)
      // Sheets that import each other cannot hold each other's hashes.
      if (target !== undefined && this.#leadsTo(target.path, path, theme, new Set())) return this.urls.plain(target.path) + target.suffix
      return this.resolve(url, theme, path)?.url
    })))
  }

  #locate (path: string, theme: Theme): string | undefined {
    this.#watch.value(`asset ${this.themes.indexOf(theme)} ${path}`, () => this.#search(path, theme))
    return this.#search(path, theme)
  }

  #search (path: string, { folders }: Theme): string | undefined {
    for (const folder of folders) {
      const location = this.#watch.enabled ? folder.locate(path) : folder.index().get(path)
      if (location !== undefined) return location
    }
    return undefined
  }

  #source (path: string, theme: Theme): AssetFile | Sheet | undefined {
    const location = this.#watch.enabled ? this.#locate(path, theme) : this.#search(path, theme)
    if (location === undefined) return undefined
    // A link can give one file two names, of which only one is a sheet's.
    const key = `${isSheet(path)} ${location}`
    let source = this.#sources.get(key)
    if (source === undefined) this.#sources.set(key, source = this.#read(path, location))
    return source
  }

  #read (path: string, location: string): AssetFile | Sheet {
    if (!isSheet(path) && !SCRIPT.test(path)) return this.#hash(path, location)
    this.#watch.file(location)
    const bytes = readBytes(location)
    // Browsers read a module as UTF-8, whatever mark it has.
    return isSheet(path) ? readSheet(bytes, path) : heldFile(path, isUtf16(bytes) ? decode(bytes, path) : bytes)
  }

  #hash (path: string, location: string): DiskFile {
    if (!this.#watch.enabled) return diskFile(path, location)
    const stamp = (): string | undefined => {
      const stats = statSync(location, { throwIfNoEntry: false })
      return stats !== undefined && stats.size >= LARGE ? stampOf(stats) : undefined
    }
    const now = stamp()
    if (now === undefined) {
      this.#watch.file(location)
      return diskFile(path, location)
    }
    this.#watch.value(`stamp ${location}`, stamp)
    if (this.#large.get(location)?.stamp !== now) this.#large.set(location, diskFile(path, location))
    return this.#large.get(location)!
  }

  #leadsTo (path: string, goal: string, theme: Theme, seen: Set<string>): boolean {
    if (path === goal) return true
    if (seen.has(path)) return false
    seen.add(path)
    return this.sheet(path, theme)?.references.some(({ url }) => {
      const target = this.urls.target(url, path)
      return target !== undefined && this.#leadsTo(target.path, goal, theme, seen)
    }) ?? false
  }
}

function isSheet (path: string): boolean {
  return SHEET.test(path)
}
