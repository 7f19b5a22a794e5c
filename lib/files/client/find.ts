// Finds the client files that lie beside templates.
import { existsSync } from 'node:fs'
import { extname, join, resolve, sep } from 'node:path'
import { getOrMake } from '../../support/maps.js'
import { isInside, listFiles, realPath } from '../../support/paths.js'
import type { Engine } from '../../template/engine.js'
import { hashOf } from '../file.js'
import { isOnlyIncluded } from './included.js'

/** `name.css`, or `name.client.js` or `.ts`. */
export interface ClientFile {
  /** Its real path. */
  readonly location: string
  /** The path below its root, without the ending: `components/vote`. */
  readonly name: string
  /** For a script: the attribute that marks the first element of each instance. */
  readonly attribute: string | undefined
  /** Its root holds more than templates, so it may have nothing to do with the app's views. */
  readonly mayBeUnrelated?: boolean
}

/** The folder below the prefix in which all built client code is served. */
export const CLIENT_FOLDER = '_client'

const EXTENSIONS = ['.njk', '.html', '.nunjucks']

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

  #below (engine: Engine, root: string): ClientFile[] {
    const paths = new Set(listFiles(root).map(name => join(root, name)))
    const exists = (path: string): boolean => paths.has(path) && engine.loader.holds(path)

    return [...paths].flatMap(template => this.#beside(engine, template, exists))
  }

  #beside (engine: Engine, template: string, exists: (path: string) => boolean): ClientFile[] {
    const stem = stemOf(engine, template)
    if (stem === undefined) return []
    if (!this.isOnForApp && !engine.isInPlugin(template)) return []

    const sheet = [`${stem}.css`].find(exists)
    // A compiler that writes beside its input leaves both scripts, and the source is the newer.
    const script = [`${stem}.client.ts`, `${stem}.client.js`].find(exists)

    return [sheet, script]
      .filter(path => path !== undefined)
      .filter(path => !isOnlyIncluded(engine, template, path))
      .map(path => this.#fileAt(engine, stem, path))
  }

  #fileAt (engine: Engine, stem: string, path: string): ClientFile {
    const location = realPath(path)

    return getOrMake(this.#known, location, () => {
      const name = engine.loader.nameOf(stem).normalize()
      const attribute = path.endsWith('.css') ? undefined : attributeFor(engine, name, path)
      return { location, name, attribute, mayBeUnrelated: mayBeUnrelated(engine, path) }
    })
  }
}

export function isScript (file: ClientFile): boolean {
  return file.attribute !== undefined
}

export function rootsOf ({ loader }: Engine): string[] {
  return [...new Set([...loader.searchPaths, ...loader.packageRoots])]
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

/** A whole project, as the default root is, or installed packages. */
function holdsMoreThanViews (root: string): boolean {
  return root === resolve('.') || root.split(sep).includes('node_modules') || existsSync(join(root, 'package.json'))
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
