// Looks upward for a folder.
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The nearest that passes the test, from this folder itself on. */
export function folderAbove (folder: string, test: (folder: string) => boolean): string | undefined {
  if (test(folder)) return folder

  const parent = dirname(folder)
  return parent === folder ? undefined : folderAbove(parent, test)
}

/** The nearest with a package.json. */
export function packageFolderOf (file: string): string | undefined {
  return folderAbove(dirname(file), folder => existsSync(join(folder, 'package.json')))
}
