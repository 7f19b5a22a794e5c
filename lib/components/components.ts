// Finds components by name, in the app's folders and in packages.
import { join, resolve } from 'node:path'
import type { Attributes } from '../html/attributes.js'
import { show } from '../support/checks.js'
import { fault, type TagHelpersError } from '../support/errors.js'
import { isFolder, isInside, listFiles } from '../support/paths.js'
import { didYouMean } from '../support/suggest.js'
import type { Engine } from '../template/engine.js'
import type { TagLocation } from '../template/parse/source.js'
import type { Render } from '../template/render/render.js'
import { EMPTY_SLOT, NO_SLOTS, type Slot } from '../template/render/slot.js'
import type { ComponentLogic } from './compile.js'
import { Component } from './component.js'

/** The plugin's `components` option. */
export interface ComponentsOptions {
  /** The folder of components, below each template root. The default is `components`. */
  dir?: string
  /** What the tag of a component starts with. The default is `x-`. */
  prefix?: string
}

export class Components {
  readonly prefix: string
  readonly dir: string
  readonly #packages = new Map<string, string>()
  readonly #logic = new Map<string, ComponentLogic>()
  readonly #loaded = new Map<string, Component>()
  #paths: Map<string, string> | undefined

  constructor (private readonly engine: Engine, { dir = 'components', prefix = 'x-' }: ComponentsOptions) {
    this.dir = dir
    this.prefix = prefix.toLowerCase()
    for (const root of engine.loader.searchPaths) {
      if (!isInside(root, resolve(root, dir))) engine.loader.packageRoots.push(resolve(root, dir))
    }
    engine.onInvalidate.push(() => {
      this.#loaded.clear()
      this.#paths = undefined
    })
  }

  addPackage (namespace: string, root: string): void {
    const key = namespace.toLowerCase()
    if (!isFolder(root)) throw fault('FST_TH_OPTION', `The \`root\` of the components "${namespace}" is no folder: ${root}.`, 'Give the folder of their templates.')
    if (this.#packages.has(key)) throw fault('FST_TH_REGISTRATION', `The namespace "${namespace}" is registered already.`, 'Give yours another one.')
    this.#packages.set(key, root)
    this.engine.addPackage(root)
  }

  addLogic (name: string, logic: ComponentLogic): void {
    const key = keyOf(name)
    if (this.#logic.has(key)) throw fault('FST_TH_REGISTRATION', `The component "${name}" has its logic already.`, 'Register it once.')
    this.#logic.set(key, logic)
    this.engine.invalidate()
  }

  /** The names that have logic and no template. */
  orphans (): string[] {
    return [...this.#logic.keys()].filter(name => !this.paths().has(name))
  }

  /** The file of each component, by name. */
  paths (): ReadonlyMap<string, string> {
    if (this.#paths === undefined) {
      this.engine.watch.value('components', () => [...this.#list()].join('\n'))
      this.#paths = this.#list()
    }
    return this.#paths
  }

  /** `name` is without the prefix, such as `form.row`. */
  get (name: unknown): Component {
    if (typeof name !== 'string' && !(name instanceof String)) throw unknown(`The name of a component is ${show(name)}.`, 'Give a string.')
    let component = this.#loaded.get(name as string)
    if (component !== undefined) return component
    const key = keyOf(name.toString())
    component = this.#loaded.get(key)
    if (component === undefined) {
      const path = this.paths().get(key)
      if (path === undefined) throw this.notFound(key)
      this.#loaded.set(key, component = new Component(this.engine, this.prefix + key, path, this.#logic.get(key)))
    }
    return component
  }

  /** Renders the component that a name picks at run time. */
  render (render: Render, location: TagLocation, name: unknown, attrs: Attributes, slot: Slot = EMPTY_SLOT, slots: object = NO_SLOTS): string {
    const component = this.get(name)
    return component.call(render, { ...location, tag: component.tag, lastCall: undefined }, attrs, slot, slots)
  }

  notFound (name: string): TagHelpersError {
    const tags = [...this.paths().keys()].map(known => this.prefix + known)
    const shown = name.length <= 80 && /^[\w-]+(\.[\w-]+)*$/.test(name)
    const create = shown ? `Create ${this.dir}/${name.replaceAll('.', '/')}.${this.engine.extension}.` : 'Give the name of a component.'
    const bare = name.startsWith(this.prefix) ? name.slice(this.prefix.length) : undefined
    const fix = bare && this.paths().has(bare) ? `Give the name without its prefix: "${bare}".` : didYouMean(this.prefix + name, tags, create)
    return unknown(`There is no component ${shown ? `<${this.prefix}${name}>` : show(name)}.`, fix)
  }

  /** The first folder that has a name wins, and in a folder `row.njk` wins over `row/index.njk`. */
  #list (): Map<string, string> {
    const { loader, endings } = this.engine
    const folders = [
      ...loader.searchPaths.map(root => ['', resolve(root, this.dir)] as const),
      ...[...this.#packages].map(([namespace, root]) => [`${namespace}.`, root] as const)
    ]
    const paths = new Map<string, string>()
    for (const [namespace, folder] of folders) {
      for (const file of listFiles(folder)) {
        const ending = endings.find(candidate => file.endsWith(candidate))
        if (ending === undefined || file.endsWith(`.examples${ending}`)) continue
        const name = (namespace + keyOf(file.slice(0, -ending.length))).replace(/\.index$/, '')
        if (!paths.has(name) && loader.holds(join(folder, file))) paths.set(name, join(folder, file))
      }
    }
    return paths
  }
}

function keyOf (name: string): string {
  return name.normalize().toLowerCase().replaceAll('/', '.')
}

function unknown (problem: string, fix: string): TagHelpersError {
  return fault('FST_TH_UNKNOWN_COMPONENT', problem, fix)
}
