// Tells the app's own templates from those of installed packages, of which it may use only a few.
import { realPath } from '../../support/paths.js'

/** A path up to the end of the innermost package that it is in. A root may also be `node_modules` or a scope itself. */
const PACKAGE = /^.*[\\/]node_modules(?:[\\/]@[^\\/]+)?(?:[\\/][^\\/]+|$)/

/** Whether a folder is in `node_modules`, or is a link to there. */
export function isInstalled (path: string): boolean {
  return packageOf(path) !== undefined
}

/** The folders that are the app's own. An app whose roots are all installed is taken for the package of the first. */
export function ownFolders (folders: string[], roots = folders): string[] {
  const [first] = roots
  const ownPackage = first !== undefined && roots.every(isInstalled) ? packageOf(first) : undefined
  return folders.filter(folder => !isInstalled(folder) || packageOf(folder) === ownPackage)
}

function packageOf (path: string): string | undefined {
  const match = PACKAGE.exec(realPath(path)) ?? PACKAGE.exec(path)
  return match?.[0]
}
