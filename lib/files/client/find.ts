// Finds the client files that lie beside templates.
import { extname, join } from 'node:path'
import { listFiles, realPath } from '../../support/paths.js'
import type { Engine } from '../../template/engine.js'
import { hashOf } from '../file.js'

/** `name.css`, or `name.client.js` or `.ts`. */
export interface ClientFile {
  /** Its real path. */
  readonly location: string
  /** The path below its root, without the ending: `components/vote`. */
  readonly name: string
  /** For a script: the attribute that marks the first element of each instance. */
  readonly attribute: string | undefined
}

const EXTENSIONS = ['.njk', '.html', '.nunjucks']

export class ClientFiles {
  readonly #engines: Engine[] = []
  /** A file keeps its attribute, whatever roots are added after it was first seen. */
  readonly #known = new Map<string, ClientFile>()

  attach (engine: Engine): void {
    this.#engines.push(engine)
  }

  /** The files beside one template. Outside production, the engine notices when one comes or goes. */
  beside (engine: Engine, template: string): ClientFile[] {
    const stem = stemOf(engine, template)
    if (stem === undefined) return []
    return this.#beside(engine, stem, path => {
      engine.watch.value(`client ${path}`, () => engine.loader.holds(path))
      return engine.loader.holds(path)
    })
  }

  /** The files beside every template, in an order that depends on nothing but their names. */
  all (): ClientFile[] {
    const found = new Set<ClientFile>()
    for (const engine of this.#engines) {
      for (const root of rootsOf(engine)) {
        const paths = new Set(listFiles(root).map(name => join(root, name)))
        for (const template of paths) {
          const stem = stemOf(engine, template)
          for (const file of stem === undefined ? [] : this.#beside(engine, stem, path => paths.has(path) && engine.loader.holds(path))) found.add(file)
        }
      }
    }
    return [...found]
  }

  #beside (engine: Engine, stem: string, exists: (path: string) => boolean): ClientFile[] {
    // A compiler that writes beside its input leaves both scripts, and the source is the newer.
    const paths = [[`${stem}.css`].find(exists), [`${stem}.client.ts`, `${stem}.client.js`].find(exists)]
    return paths.filter(path => path !== undefined).map(path => {
      const location = realPath(path)
      if (!this.#known.has(location)) {
        const name = engine.loader.nameOf(stem).normalize()
        this.#known.set(location, { location, name, attribute: path.endsWith('.css') ? undefined : attributeFor(engine, name, path) })
      }
      return this.#known.get(location)!
    })
  }
}

export function rootsOf ({ loader }: Engine): string[] {
  return [...new Set([...loader.searchPaths, ...loader.packageRoots])]
}

function stemOf (engine: Engine, template: string): string | undefined {
  const extension = extname(template)
  return extension === `.${engine.extension}` || EXTENSIONS.includes(extension) ? template.slice(0, -extension.length) : undefined
}

/** It holds no absolute path, so it is the same wherever the app is installed. */
function attributeFor (engine: Engine, name: string, path: string): string {
  const word = name.replace(/\/index$/, '').split('/').at(-1)!.toLowerCase().replace(/[^a-z\d]+/g, '-')
  const root = rootsOf(engine).findIndex(folder => path.startsWith(join(folder, '/')))
  return `data-th-${word}-${hashOf(`${root} ${name}`).slice(0, 8)}`
}
