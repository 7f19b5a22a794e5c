// Lets this process import TypeScript. Node 20 cannot, and later versions cannot with enums or `./db.js` for db.ts.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isFolder, isInside } from '../../support/paths.js'
import { folderAbove } from '../folder-above.js'

const OWN_CODE = fileURLToPath(new URL('../../..', import.meta.url))

export function isTypeScript (path: string): boolean {
  return /\.[cm]?tsx?$/.test(path)
}

/** The tsconfig.json gives `paths` and the kind of decorators. */
export async function allowTypeScript (app: string, project: string | undefined): Promise<void> {
  const tsconfig = tsconfigFor(app, project)
  // That is how tsx's hooks for `require` and for `import` are both told.
  if (tsconfig !== undefined) process.env.TSX_TSCONFIG_PATH ??= tsconfig
  // @fastify/autoload leaves .ts files alone unless it knows that they can be loaded.
  process.env.FASTIFY_AUTOLOAD_TYPESCRIPT ??= '1'

  const [commonJs, modules] = await Promise.all([import('tsx/cjs/api'), import('tsx/esm/api')])
  const { extensions } = createRequire(import.meta.url)
  const loadNatively = extensions['.js']

  try {
    commonJs.register()
  } catch {
    // The app may well start without its broken tsconfig.json, and a strict check says what is wrong in that.
    delete process.env.TSX_TSCONFIG_PATH
    commonJs.register()
  }
  modules.register()

  // For a CommonJS app tsx would make a second copy of this package, whose apps this copy cannot see.
  const loadWithTsx = extensions['.js']
  extensions['.js'] = (module, path) => (isInside(OWN_CODE, path) ? loadNatively : loadWithTsx)(module, path)
}

function tsconfigFor (app: string, project: string | undefined): string | undefined {
  if (project !== undefined && !isFolder(project)) return project

  const folder = folderAbove(project ?? dirname(app), each => existsSync(join(each, 'tsconfig.json')))
  return folder && join(folder, 'tsconfig.json')
}
