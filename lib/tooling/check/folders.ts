// Finds the folders of templates that cannot be read.
import { readdirSync, type Dirent } from 'node:fs'
import { join } from 'node:path'
import { fault, reasonOf, type TagHelpersError } from '../../support/errors.js'

/** The engine takes a folder that it cannot list for an empty one. A check must not. */
export function * unreadableFolders (folders: string[]): Generator<[path: string, error: TagHelpersError]> {
  for (const folder of folders) {
    try {
      const inner = readdirSync(folder, { withFileTypes: true }).filter(mayHoldTemplates)
      yield * unreadableFolders(inner.map(({ name }) => join(folder, name)))
    } catch (error) {
      const reason = reasonOf(error)
      if (reason === 'ENOENT') continue

      const problem = `The folder cannot be read (${reason}).`
      yield [folder, fault('FST_TH_UNREADABLE', problem, 'Let the server\'s user read it.', error)]
    }
  }
}

function mayHoldTemplates (entry: Dirent): boolean {
  return entry.isDirectory() && !entry.name.startsWith('.') && entry.name !== 'node_modules'
}
