// Finds the client files that lie beside templates.
import { existsSync } from 'node:fs'
import { dirname, extname, join, relative, resolve, sep } from 'node:path'
import { getOrMake } from '../../support/maps.js'
import { isInside, listFiles, realPath } from '../../support/paths.js'
import type { Engine } from '../../template/engine.js'
import { hashOf } from '../file.js'
import { isOnlyIncluded } from './included.js'

/** `name.css`, `name.scoped.css`, or `name.client.js` or `.ts`. */
export interface ClientFile {
  /** Its real path. */
  readonly location: string
  /** The path below its root, without the ending: `components/vote`. */
  readonly name: string
  /** For a script: the attribute that marks the first element of each instance. */
  readonly attribute: string | undefined
  /** For a scoped sheet: the attribute of the elements that its rules reach. */
  readonly scope?: string
  /** Its root holds more than templates, so it may have nothing to do with the app's views. */
  readonly mayBeUnrelated?: boolean
}

/** The folder below the prefix in which all built client code is served. */
export const CLIENT_FOLDER = '_client'

const EXTENSIONS = ['.njk', '.html', '.nunjucks']
const SCOPED = '.scoped.css'

export class ClientFiles {
  readonly #engines: Engine[] = []
  /** A file keeps its attribute, whatever roots are added after it was first seen. */
  readonly #known = new Map<string, ClientFile>()

  /** Plugins need their client code, whether or not the app's own templates have any. */
  constructor (readonly isOnForApp: boolean) {}

  attach (engine: Engine): void {
    this.#engines.push(engine)
  }

  /** The files beside one template. Outside production, the engine notices when one comes or goes. */
  beside (engine: Engine, template: string): ClientFile[] {
    return this.#beside(engine, template, path => {
      engine.watch.value(`client ${path}`, () => engine.loader.holds(path))
      return engine.loader.holds(path)
    })
  }

  /** The files beside every template, in an order that depends on nothing but their names. */
  all (): ClientFile[] {
    const files = this.#engines.flatMap(engine => {
      return rootsOf(engine).flatMap(root => this.#below(engine, root))
    })
    return [...new Set(files)]
  }

  /** The template roots and packages of all engines. */
  roots (): string[] {
    return [...new Set(this.#engines.flatMap(rootsOf))]
  }

  /** What the name of a template may end with. */
  extensions (): string[] {
    return [...new Set([...EXTENSIONS, ...this.#engines.map(({ extension }) => `.${extension}`)])]
  }

  #below (engine: Engine, root: string): ClientFile[] {
    const paths = new Set(listFiles(root).map(name => join(root, name)))
    const exists = (path: string): boolean => paths.has(path) && engine.loader.holds(path)

    return [...paths].flatMap(template => this.#beside(engine, template, exists))
  }

  #beside (engine: Engine, template: string, exists: (path: string) => boolean): ClientFile[] {
    const stem = stemOf(engine, template)
    if (stem === undefined) return []
    if (!this.isOnForApp && !engine.isInPlugin(template)) return []

    // That is the plain sheet of a template `name.scoped.njk`, if there is one.
    const scoped = exists(stem + SCOPED) && !exists(`${stem}.scoped${extname(template)}`) ? stem + SCOPED : undefined
    const sheet = [`${stem}.css`].find(exists)
    // A compiler that writes beside its input leaves both scripts, and the source is the newer.
    const script = [`${stem}.client.ts`, `${stem}.client.js`].find(exists)

    return [scoped, sheet, script]
      .filter(path => path !== undefined)
      .filter(path => !isOnlyIncluded(engine, template, path))
      .map(path => this.#fileAt(engine, stem, path))
  }

  #fileAt (engine: Engine, stem: string, path: string): ClientFile {
    const location = realPath(path)

    return getOrMake(this.#known, location, () => {
      const name = engine.loader.nameOf(stem).normalize()
      const attribute = path.endsWith('.css') ? undefined : attributeFor(engine, name, path)
      const file = { location, name, attribute, mayBeUnrelated: mayBeUnrelated(engine, path) }

      return path === stem + SCOPED ? { ...file, name: `${name}.scoped`, scope: this.#newScope(path) } : file
    })
  }

  /**
   * It is made from the sheet's path below its root alone, so it is the same in each process and outlasts an edit.
   * Roots that have a sheet of the same path are numbered in the order in which they were registered.
   */
  #newScope (path: string): string {
    const roots = [...new Set(this.#engines.flatMap(rootsAsRegistered))]
    const [innermost] = roots.filter(root => isInside(root, path)).sort((a, b) => b.length - a.length)
    const name = relative(innermost ?? dirname(path), path)

    const namesakes = roots.map(root => join(root, name)).filter(other => existsSync(other))
    const taken = new Set(Array.from(this.#known.values(), ({ scope }) => scope))

    // Outside production a sheet may have come since its namesakes got their numbers.
    for (let number = namesakes.indexOf(path); ; number++) {
      const hash = hashOf(`${number} ${name.replaceAll(sep, '/').normalize()}`)
      const scope = `data-s-${BigInt(`0x${hash}`).toString(36).slice(-6)}`
      if (!taken.has(scope)) return scope
    }
  }
}

export function isScript (file: ClientFile): boolean {
  return file.attribute !== undefined
}

export function rootsOf ({ loader }: Engine): string[] {
  return [...new Set([...loader.searchPaths, ...loader.packageRoots])]
}

/** Unlike the order of the search, this one only grows at its end. */
function rootsAsRegistered ({ loader: { searchPaths, packageRoots } }: Engine): string[] {
  return [...searchPaths.filter(root => !packageRoots.includes(root)), ...packageRoots]
}

/** The name under which an imported file is served. A dotfile would not be. */
export function publicName (fileName: string): string {
  return fileName.normalize().replace(/^\./, '_')
}

/** The path of a template without its extension. Undefined for any other file. */
function stemOf (engine: Engine, path: string): string | undefined {
  const extension = extname(path)
  const isTemplate = extension === `.${engine.extension}` || EXTENSIONS.includes(extension)
  return isTemplate ? path.slice(0, -extension.length) : undefined
}

function mayBeUnrelated (engine: Engine, path: string): boolean {
  const roots = rootsOf(engine).filter(root => isInside(root, path))
  return !engine.isInPlugin(path) && roots.every(holdsMoreThanViews)
}

/** The default root is one. */
export function isProject (root: string): boolean {
  return root === resolve('.') || existsSync(join(root, 'package.json'))
}

function holdsMoreThanViews (root: string): boolean {
  return isProject(root) || root.split(sep).includes('node_modules')
}

/** It holds no absolute path, so it is the same wherever the app is installed. */
function attributeFor (engine: Engine, name: string, path: string): string {
  const withoutIndex = name.replace(/\/index$/, '')
  const lastPart = withoutIndex.slice(withoutIndex.lastIndexOf('/') + 1)
  const word = lastPart.toLowerCase().replace(/[^a-z\d]+/g, '-')

  const rootIndex = rootsOf(engine).findIndex(folder => path.startsWith(join(folder, '/')))
  const hash = hashOf(`${rootIndex} ${name}`).slice(0, 8)
  return `data-th-${word}-${hash}`
}
