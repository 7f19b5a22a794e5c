// All the files that are served: those of the root and the themes, and those that were built.
import { FifoMap } from 'toad-cache'
import { getOrMake } from '../support/maps.js'
import type { Watch } from '../template/load/watch.js'
import { rewriteSheet, type Sheet } from './css.js'
import { heldFile, type AssetFile } from './file.js'
import type { Folder } from './folder.js'
import { isSheet, Sources } from './sources.js'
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
  warn: (message: string) => void
}

export class Store {
  readonly urls: Urls
  /** What a request with no theme sees. */
  readonly base: Theme
  readonly themes: readonly Theme[]
  readonly #named = new Map<unknown, Theme>()
  readonly #sources: Sources
  readonly #watch: Watch
  readonly #warn: StoreOptions['warn']
  readonly #warned = new FifoMap<true>(1000)
  readonly #byHashedPath = new Map<string, AssetFile>()
  /** Modules and what they import. They outlive `clear`, since they are made from other files. */
  #built = new Map<string, AssetFile>()
  #builtBefore: readonly AssetFile[] = []
  readonly #lasting = new Map<string, AssetFile>()

  constructor ({ urls, root, themes, watch, warn }: StoreOptions) {
    this.urls = urls
    this.#sources = new Sources(watch, warn)
    this.#watch = watch
    this.#warn = warn

    this.base = new Theme(root === undefined ? [] : [root])
    for (const [name, folder] of themes) {
      this.#named.set(name, new Theme([folder, ...this.base.folders]))
    }
    this.themes = [this.base, ...this.#named.values()]
  }

  theme (name: unknown): Theme {
    return this.#named.get(name) ?? this.base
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
      const [own = [], ...below] = theme.folders.map(folder => [...folder.index().keys()])
      // What is not a sheet is the same in every theme that does not replace it.
      const sheetsBelow = below.flat().filter(isSheet)

      for (const path of [...own, ...sheetsBelow]) this.file(path, theme)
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
    if (this.#watch.enabled) {
      this.#built = new Map(this.#builtBefore.map(file => [hashedPath(file), file]))
    }

    this.#builtBefore = files
    for (const file of files) this.#built.set(hashedPath(file), file)
  }

  builtSheet (built: { path: string, sheet: Sheet }, theme: Theme): AssetFile {
    return getOrMake(theme.files, built, () => this.#addSheet(built.path, built.sheet, theme))
  }

  /** Serves a file from now on. Gives the one that is there already, if that is the same. */
  add (file: AssetFile): AssetFile {
    return getOrMake(this.#byHashedPath, hashedPath(file), () => file)
  }

  /** The file that a client asks for by its hash, from whichever theme has it. */
  find (version: Version): AssetFile | undefined {
    const key = hashedPath(version)

    // Outside production a file is read only when it is first needed.
    if (this.#watch.enabled && !this.#byHashedPath.has(key)) {
      for (const theme of this.themes) this.requested(version.path, theme)
    }

    return this.#byHashedPath.get(key) ?? this.#built.get(key) ?? this.#lasting.get(key)
  }

  /** The file that a client asks for by its path. A miss leaves no trace. */
  requested (path: string, theme: Theme): AssetFile | undefined {
    const exists = this.#sources.search(path, theme.folders) !== undefined
    return exists ? this.file(path, theme) : undefined
  }

  /** The file that a URL in a template or a sheet names. `from` is the path of that sheet. */
  resolve (url: string, theme: Theme, from?: string): { file: AssetFile, url: string } | undefined {
    if (theme.folders.length === 0) return undefined

    const target = this.urls.target(url, from)
    if (target === undefined) return undefined

    const file = this.file(target.path, theme)
    if (file !== undefined) return { file, url: this.urls.hashed(file, target.suffix) }

    this.#warnOfMissing(url, target.path, from)
    return undefined
  }

  file (path: string, theme: Theme): AssetFile | undefined {
    const known = theme.files.get(path)
    if (known !== undefined) return known

    const location = this.#locate(path, theme)
    if (location === undefined) return undefined

    const file = isSheet(path)
      ? this.#addSheet(path, this.#sources.sheet(path, location), theme)
      : this.add(this.#sources.file(path, location))
    theme.files.set(path, file)
    return file
  }

  /** A sheet of the root or a theme, as it is written. */
  sheet (path: string, theme: Theme): Sheet | undefined {
    if (!isSheet(path)) return undefined

    const location = this.#locate(path, theme)
    return location === undefined ? undefined : this.#sources.sheet(path, location)
  }

  /** The real path of a file. Outside production, it counts as a change when that becomes another. */
  #locate (path: string, theme: Theme): string | undefined {
    if (this.#watch.enabled) {
      const key = `asset ${this.themes.indexOf(theme)} ${path}`
      this.#watch.value(key, () => this.#sources.search(path, theme.folders))
    }

    return this.#sources.search(path, theme.folders)
  }

  /** Serves a sheet with its URLs hashed. */
  #addSheet (path: string, sheet: Sheet, theme: Theme): AssetFile {
    const bytes = rewriteSheet(sheet, ({ url }) => {
      const target = this.urls.target(url, path)

      // Sheets that import each other cannot hold each other's hashes.
      const leadsBack = target !== undefined && this.#leadsTo(target.path, path, theme, new Set())
      if (leadsBack) return this.urls.plain(target.path) + target.suffix

      return this.resolve(url, theme, path)?.url
    })

    return this.add(heldFile(path, bytes))
  }

  #leadsTo (path: string, goal: string, theme: Theme, seen: Set<string>): boolean {
    if (path === goal) return true
    if (seen.has(path)) return false
    seen.add(path)

    const references = this.sheet(path, theme)?.references ?? []
    return references.some(({ url }) => {
      const target = this.urls.target(url, path)
      return target !== undefined && this.#leadsTo(target.path, goal, theme, seen)
    })
  }

  #warnOfMissing (url: string, path: string, from: string | undefined): void {
    // In production a client's text may be in a URL, and must not fill the log.
    if (!this.#watch.enabled || this.urls.isBelowBase(url)) return
    if (this.#warned.get(path)) return
    this.#warned.set(path, true)

    const where = from === undefined ? '' : ` in ${from}`
    this.#warn(`The asset ${JSON.stringify(url)}${where} is no file in assets.root, so it gets no hash.`)
  }
}
