// Finds and reads template files, and none outside the roots.
import { readdirSync, readFileSync, realpathSync, statSync, type Dirent } from 'node:fs'
import { isAbsolute, join, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { fault, reasonOf } from '../errors.js'
import { decode } from './decode.js'
import { stock, type LoadedSource } from './nunjucks.js'
import { Source } from './source.js'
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
      const unreadable = fault('FST_TH_UNREADABLE', `The file cannot be read (${reasonOf(error)}).`, 'Let the server\'s user read it.', error)
      throw new Source(name, '', path).errorAt({ lineno: 0, colno: 0 }, unreadable)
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
      const real = realpathSync(path)
      return this.#roots().some(root => isInside(realFolder(root), real))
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

/** The absolute path of what an option names, as a path or a file URL. */
export function toPath (given: string | URL): string {
  return resolve(given instanceof URL || given.startsWith('file:') ? fileURLToPath(given) : given)
}

export function isInside (folder: string, path: string): boolean {
  const below = relative(folder, path)
  return below !== '' && below !== '..' && !below.startsWith(`..${sep}`) && !isAbsolute(below)
}

/** The files below a folder, with `/` in their names and in order. It leaves out dotfiles and `node_modules`. */
export function listFiles (folder: string, limit = Infinity): string[] {
  const files: string[] = []
  const seen = new Set<string>()
  const visit = (path: string, prefix: string): void => {
    const real = realFolder(path)
    if (seen.has(real)) return
    seen.add(real)
    for (const entry of entriesOf(path)) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules' || files.length >= limit) continue
      const inner = join(path, entry.name)
      if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(inner))) visit(inner, `${prefix}${entry.name}/`)
      else files.push(prefix + entry.name)
    }
  }
  visit(folder, '')
  return files.sort()
}

export function isFolder (path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    return false
  }
}

function entriesOf (folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
  } catch {
    return []
  }
}

function realFolder (folder: string): string {
  try {
    return realpathSync(folder)
  } catch {
    return folder
  }
}
