// Finds and reads template files, and none outside the roots.
import { readFileSync, statSync } from 'node:fs'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { fault, reasonOf } from '../../support/errors.js'
import { isInside, realPath } from '../../support/paths.js'
import { stock, type LoadedSource } from '../parse/nunjucks.js'
import { Source, TOP } from '../parse/source.js'
import { decode } from './decode.js'
import { packageAround } from './packages.js'
import type { Watch } from './watch.js'

export class FileLoader extends stock.Loader {
  /** Folders of packages. Their files are reached by a path relative to another, never by a bare name. */
  readonly packageRoots: string[] = []

  /** `searchPaths` has the name that Nunjucks's own loader gives it, since apps push to it. */
  constructor (readonly searchPaths: string[], private readonly watch: Watch) {
    super()
  }

  /** The path of the file that a name stands for. */
  find (name: string): string | undefined {
    this.watch.value(`find ${name}`, () => this.#search(name))
    return this.#search(name)
  }

  /** What messages call a file: its path below its root. */
  nameOf (path: string): string {
    const root = this.#roots().find(folder => isInside(folder, path))
    return root === undefined ? path : relative(root, path).replaceAll(sep, '/')
  }

  /** Whether the app has put a `getSource` of its own in the place of ours. */
  get isWrapped (): boolean {
    return this.getSource !== FileLoader.prototype.getSource
  }

  /** The template in a file, as the app's `getSource` and its listeners for `load` leave it. */
  read (path: string, asked = this.nameOf(path)): Source {
    const { src } = this.#fromWrapper(path, asked) ?? this.#load(path, asked)
    return new Source(this.nameOf(path), String(src), path)
  }

  /** The text that is on the disk. */
  readFile (path: string): Source {
    const name = this.nameOf(path)
    this.watch.file(path)
    let bytes: Buffer
    try {
      bytes = readFileSync(path)
    } catch (error) {
      const problem = `The file cannot be read (${reasonOf(error)}).`
      const unreadable = fault('FST_TH_UNREADABLE', problem, 'Let the server\'s user read it.', error)
      throw new Source(name, '', path).errorAt(TOP, unreadable)
    }
    return new Source(name, decode(bytes, name), path)
  }

  /** For code that uses this as a Nunjucks loader. */
  getSource (name: string): LoadedSource | null {
    const path = this.find(name)
    return path === undefined ? null : this.#load(path, name)
  }

  /** Whether this is a file that lies in a root, or in a package that is an entry of one, after following links. */
  holds (path: string): boolean {
    try {
      if (statSync(path, { throwIfNoEntry: false })?.isFile() !== true) return false
      const real = realPath(path)
      // With no link on its way, as is usual, its path says all.
      if (real === path && this.#roots().some(root => path.startsWith(root + sep))) return true

      const folders = this.#roots().flatMap(root => [root, packageAround(root, path) ?? root])
      return [...new Set(folders)].some(folder => isInside(realPath(folder), real))
    } catch {
      // Too long a name, a zero byte in it, a loop of links: none of these is a template.
      return false
    }
  }

  #load (path: string, name: string): LoadedSource {
    const loaded = { src: this.readFile(path).text, path, noCache: false }
    this.emit('load', name, loaded)
    return loaded
  }

  /** A component is found by its file, so only a text that comes at once can stand for that. */
  #fromWrapper (path: string, name: string): LoadedSource | undefined {
    if (!this.isWrapped || 'async' in this) return undefined

    const loaded = this.getSource(this.find(name) === path ? name : path)
    return typeof loaded?.src === 'string' ? loaded : undefined
  }

  #search (name: string): string | undefined {
    const roots = isAbsolute(name) ? this.#roots() : this.searchPaths
    for (const root of roots) {
      const path = resolve(root, name)
      if (isInside(root, path) && this.holds(path)) return path
    }
    return undefined
  }

  #roots (): string[] {
    return [...this.searchPaths, ...this.packageRoots]
  }
}
