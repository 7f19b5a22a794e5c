// Knows the folders whose entries are packages. pnpm, and any workspace, makes each of those a link.
import { existsSync } from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import { isInside } from '../../support/paths.js'

/** For a root that is `node_modules`, or a scope in it: the folder of the package in which `path` lies. */
export function packageAround (root: string, path: string): string | undefined {
  const isScope = basename(root).startsWith('@') && basename(dirname(root)) === 'node_modules'
  if (!isScope && basename(root) !== 'node_modules') return undefined
  if (!isInside(root, path)) return undefined

  const parts = relative(root, path).split(sep)
  const length = !isScope && parts[0]!.startsWith('@') ? 2 : 1
  const folder = join(root, ...parts.slice(0, length))
  return existsSync(join(folder, 'package.json')) ? folder : undefined
}
