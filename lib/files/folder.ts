// A folder of public files. It gives no dotfile and nothing that a link leads to outside it.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { isInside, realPath } from '../support/paths.js'
import { unreadable } from './file.js'
import { isPublicPath } from './urls.js'

/** A folder, or the location of one file, that counts as lying at a path in another folder. */
export type Mount = Folder | string

/** A file or folder that may be served. */
interface Found {
  /** Its real path. */
  readonly location: string
  readonly isFile: boolean
}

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

    // macOS and some archives store accents as separate marks.
    const spellings = new Set([path, path.normalize('NFD')])
    const root = realPath(this.root)
    for (const spelling of spellings) {
      const found = this.#inspect(root, join(root, spelling))
      if (found?.isFile) return found.location
    }

    for (const [mountPath, mount] of this.mounts) {
      const location = locateInMount(mount, mountPath, path)
      if (location !== undefined) return location
    }

    return undefined
  }

  /** The real path of each file by its path in the folder, as they were on the first call. */
  index (): ReadonlyMap<string, string> {
    if (this.#index !== undefined) return this.#index

    const index = this.#ownFiles()
    for (const [mountPath, mount] of this.mounts) {
      for (const [path, location] of filesOfMount(mount, mountPath)) {
        if (!index.has(path)) index.set(path, location)
      }
    }

    this.#index = index
    return index
  }

  #ownFiles (): Map<string, string> {
    const files = new Map<string, string>()
    const root = realPath(this.root)

    const visit = (folder: string, prefix: string, above: string[]): void => {
      for (const name of namesIn(folder).filter(isPublicPath)) {
        const found = this.#inspect(root, join(folder, name))
        // A link may lead back to a folder above it.
        if (found === undefined || above.includes(found.location)) continue

        const path = prefix + name
        if (found.isFile) files.set(path.normalize(), found.location)
        else visit(found.location, `${path}/`, [...above, found.location])
      }
    }

    visit(root, '', [])
    return files
  }

  #inspect (root: string, path: string): Found | undefined {
    try {
      const location = realpathSync.native(path)
      if (!this.#mayServe(root, location)) return undefined

      const stats = statSync(location)
      const isFile = stats.isFile()
      return isFile || stats.isDirectory() ? { location, isFile } : undefined
    } catch {
      // It is missing, its name is too long, or it is a loop of links.
      return undefined
    }
  }

  #mayServe (root: string, location: string): boolean {
    if (!isInside(root, location)) return false

    const path = relative(root, location).replaceAll(sep, '/')
    return isPublicPath(path) && !this.isPrivate(location, root)
  }
}

function locateInMount (mount: Mount, mountPath: string, path: string): string | undefined {
  if (typeof mount === 'string') return path === mountPath && existsSync(mount) ? mount : undefined

  const prefix = `${mountPath}/`
  return path.startsWith(prefix) ? mount.locate(path.slice(prefix.length)) : undefined
}

function filesOfMount (mount: Mount, mountPath: string): Array<[path: string, location: string]> {
  if (typeof mount === 'string') return [[mountPath, mount]]
  return [...mount.index()].map(([path, location]) => [`${mountPath}/${path}`, location])
}

function namesIn (folder: string): string[] {
  try {
    return readdirSync(folder).sort()
  } catch (error) {
    throw unreadable(folder, error)
  }
}
