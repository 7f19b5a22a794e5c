// Finds and reads template files, and none outside the roots.
import { readFileSync, statSync } from 'node:fs'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { fault, reasonOf } from '../../support/errors.js'
import { isInside, realPath } from '../../support/paths.js'
import { stock, type LoadedSource } from '../parse/nunjucks.js'
import { Source, TOP } from '../parse/source.js'
import { decode } from './decode.js'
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

  read (path: string): Source {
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
    return path === undefined ? null : { src: this.read(path).text, path }
  }

  /** Whether this is a file that lies in a root, after following links. */
  holds (path: string): boolean {
    try {
      if (statSync(path, { throwIfNoEntry: false })?.isFile() !== true) return false
      const real = realPath(path)
      return this.#roots().some(root => isInside(realPath(root), real))
    } catch {
      // Too long a name, a zero byte in it, a loop of links: none of these is a template.
      return false
    }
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
