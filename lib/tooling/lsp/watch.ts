// Tells of files that change on the disk. Not every editor does that for a server.
import { readdirSync, watch, type FSWatcher } from 'node:fs'
import { basename, join } from 'node:path'
import { holds, isFolder } from '../../support/paths.js'

/** An editor may be opened on a home folder, and the system has only so many watchers. */
const MAX_FOLDERS = 4000
/** Among them are the files that editors make as they save. Vim's is called 4913. */
const IGNORED = /^[.#]|~$|\.tmp$|^(?:node_modules|4913)$/

/** Node's recursive watcher would go through all of node_modules, so each folder has its own. */
export class FolderWatch {
  readonly #watchers = new Map<string, FSWatcher>()

  constructor (private readonly changed: (path: string) => void) {}

  /** Gives the files that are in the folders which were not watched before. */
  add (top: string): string[] {
    const files: string[] = []
    const folders = [top]

    for (const folder of folders) {
      if (this.#watchers.has(folder) || this.#watchers.size >= MAX_FOLDERS) continue

      try {
        this.#watchers.set(folder, this.#watch(folder))
        for (const entry of readdirSync(folder, { withFileTypes: true })) {
          const list = entry.isDirectory() ? folders : files
          if (!IGNORED.test(entry.name)) list.push(join(folder, entry.name))
        }
      } catch {
        // It is gone already, or may not be read.
      }
    }
    return files
  }

  #watch (folder: string): FSWatcher {
    const watcher = watch(folder, { persistent: false }, (event, name) => {
      if (name !== null) this.#notice(join(folder, name), event === 'rename')
    })
    return watcher.on('error', () => this.#remove(folder))
  }

  #notice (path: string, isNewOrGone: boolean): void {
    if (IGNORED.test(basename(path))) return
    if (isNewOrGone && this.#watchers.has(path)) this.#remove(path)

    const files = isFolder(path) ? this.add(path) : [path]
    for (const file of files) this.changed(file)
  }

  #remove (top: string): void {
    for (const [folder, watcher] of this.#watchers) {
      if (!holds(top, folder)) continue
      watcher.close()
      this.#watchers.delete(folder)
    }
  }
}
