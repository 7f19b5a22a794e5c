// Loads Tailwind's packages, which the app installs, and finds the sheets that Tailwind imports.
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import type * as NodeTools from '@tailwindcss/node'
import type * as Oxide from '@tailwindcss/oxide'
import type * as Core from 'tailwindcss'
import { fault, messageOf } from '../../../support/errors.js'
import { isFile, realPath } from '../../../support/paths.js'

export interface Tailwind {
  readonly core: typeof Core
  readonly node: typeof NodeTools
  readonly oxide: typeof Oxide
  /** Of the package `tailwindcss`. */
  readonly folder: string
}

/** A bundler of the server would follow a name that is written in `import()`, and fail on their native code. */
const NODE_TOOLS = '@tailwindcss/node'
const OXIDE = '@tailwindcss/oxide'

const OWN_SHEET = /^tailwindcss(?:\/(index|theme|preflight|utilities)(?:\.css)?)?$/

export async function loadTailwind (): Promise<Tailwind> {
  try {
    const node: typeof NodeTools = await import(NODE_TOOLS)
    const oxide: typeof Oxide = await import(OXIDE)

    // The first of them brings `tailwindcss`, which need not be in reach from here.
    const require = createRequire(createRequire(import.meta.url).resolve(NODE_TOOLS))
    return { core: require('tailwindcss'), node, oxide, folder: dirname(require.resolve('tailwindcss/package.json')) }
  } catch (error) {
    const [reason] = messageOf(error).split('\n')
    const problem = `This sheet needs Tailwind 4, which did not load: ${reason}.`
    throw fault('FST_TH_ASSET_BUILD', problem, 'Run `npm install @tailwindcss/node @tailwindcss/oxide`.', error)
  }
}

/** The real path of the file that an `@import` or a `@reference` in this folder names. */
export async function findSheet (tailwind: Tailwind, name: string, folder: string): Promise<string> {
  // Its sheets must be those of the compiler's version, and a package of components may have none in reach.
  const own = OWN_SHEET.exec(name)
  if (own !== null) return join(tailwind.folder, `${own[1] ?? 'index'}.css`)

  // Tailwind's own search remembers a miss for some seconds, and so would not see a file that was just made.
  const beside = [name, `${name}.css`].map(each => resolve(folder, each)).find(isFile)
  return beside === undefined ? searchPackages(tailwind, name, folder) : realPath(beside)
}

/** Tailwind does not export its search. It names the file of an import before it reads that, and is stopped there. */
function searchPackages ({ node }: Tailwind, name: string, base: string): Promise<string> {
  return new Promise((found, reject) => {
    function onDependency (path: string): never {
      found(path)
      throw new Error('The file is known.')
    }

    node.compile(`@import ${JSON.stringify(name)};`, { base, onDependency }).then(reject, reject)
  })
}
