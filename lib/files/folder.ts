// A folder of public files. It gives no dotfile and nothing that a link leads to outside it.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { isInside, realPath } from '../support/paths.js'
import { unreadable } from './file.js'
import { isPublicPath } from './urls.js'

/** A folder, or the location of one file, that counts as lying at a path in another folder. */
export type Mount = Folder | string

export class Folder {
  #index: Map<string, string> | undefined

  /** `isPrivate` is asked about the real path of each file and folder in it. `mounts` lie under its own files. */
  constructor (
    readonly root: string,
    private readonly isPrivate: (location: string, root: string) => boolean,
    readonly mounts: ReadonlyMap<string, Mount> = new Map()
  ) {}

  /** The real path of a file, from the disk as it is now. */
  locate (path: string): string | undefined {
    if (!isPublicPath(path)) return undefined
    const root = realPath(this.root)
    // macOS and some archives store accents as separate marks.
    for (const spelling of new Set([path, path.normalize('NFD')])) {
      const found = this.#inspect(root, join(root, spelling))
      if (found?.isFile) return found.location
    }
    for (const [at, mount] of this.mounts) {
      const location = typeof mount === 'string' ? path === at && existsSync(mount) && mount : path.startsWith(`${at}/`) && mount.locate(path.slice(at.length + 1))
      if (location) return location
    }
    return undefined
  }

  /** The real path of each file by its path in the folder, as they were on the first call. */
  index (): ReadonlyMap<string, string> {
    if (this.#index !== undefined) return this.#index
    const index = new Map<string, string>()
    const root = realPath(this.root)
    const visit = (folder: string, prefix: string, above: string[]): void => {
      for (const name of namesIn(folder)) {
        const found = isPublicPath(name) ? this.#inspect(root, join(folder, name)) : undefined
        if (found === undefined || above.includes(found.location)) continue
        if (found.isFile) index.set((prefix + name).normalize(), found.location)
        else visit(found.location, `${prefix}${name}/`, [...above, found.location])
      }
    }
    visit(root, '', [])
    for (const [at, mount] of this.mounts) {
      const files = typeof mount === 'string' ? [[at, mount] as const] : [...mount.index()].map(([path, location]) => [`${at}/${path}`, location] as const)
      for (const [path, location] of files) if (!index.has(path)) index.set(path, location)
    }
    return (this.#index = index)
  }

  #inspect (root: string, path: string): { location: string, isFile: boolean } | undefined {
    try {
      const location = realpathSync.native(path)
      if (!isInside(root, location) || !isPublicPath(relative(root, location).replaceAll(sep, '/')) || this.isPrivate(location, root)) return undefined
      const stats = statSync(location)
      return stats.isFile() || stats.isDirectory() ? { location, isFile: stats.isFile() } : undefined
    } catch {
      // It is missing, its name is too long, or it is a loop of links.
      return undefined
    }
  }
}

function namesIn (folder: string): string[] {
  try {
    return readdirSync(folder).sort()
  } catch (error) {
    throw unreadable(folder, error)
  }
}
