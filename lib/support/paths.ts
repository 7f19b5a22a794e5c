// Paths and folders on the disk.
import { readdirSync, realpathSync, statSync, type Dirent } from 'node:fs'
import { isAbsolute, join, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The absolute path of what an option names, as a path or a file URL. */
export function toPath (given: string | URL): string {
  const isUrl = given instanceof URL || given.startsWith('file:')
  return resolve(isUrl ? fileURLToPath(given) : given)
}

export function isInside (folder: string, path: string): boolean {
  const below = relative(folder, path)
  const leadsUp = below === '..' || below.startsWith(`..${sep}`)
  return below !== '' && !leadsUp && !isAbsolute(below)
}

/** Whether a path is the folder itself, or lies inside it. */
export function holds (folder: string, path: string): boolean {
  return folder === path || isInside(folder, path)
}

export function isFile (path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

export function isFolder (path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    return false
  }
}

/** The path with its links followed, or as it is if nothing is there. */
export function realPath (path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return path
  }
}

/**
 * The files below a folder, with `/` in their names and in order. It leaves out dotfiles and `node_modules`.
 * `onOdd` is called for each link, and for all else that is no plain file or folder.
 */
export function listFiles (folder: string, limit = Infinity, onOdd?: () => void): string[] {
  const files: string[] = []
  const seen = new Set<string>()

  function visit (path: string, prefix: string): void {
    const real = realPath(path)
    if (seen.has(real)) return
    seen.add(real)

    for (const entry of entriesOf(path)) {
      if (files.length >= limit) return
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue
      if (!entry.isFile() && !entry.isDirectory()) onOdd?.()

      const leadsToFolder = entry.isDirectory() || (entry.isSymbolicLink() && isFolder(join(path, entry.name)))
      if (leadsToFolder) visit(join(path, entry.name), `${prefix}${entry.name}/`)
      else files.push(prefix + entry.name)
    }
  }

  visit(folder, '')
  return files.sort()
}

function entriesOf (folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
  } catch {
    return []
  }
}
