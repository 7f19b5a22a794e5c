// Finds components by name, in the app's folders and in packages.
import { join, resolve } from 'node:path'
import { componentsUsedBy } from '../assets/order/wrappers.js'
import type { ComponentRenderer } from '../helpers/helper-context.js'
import type { Attributes } from '../html/attributes.js'
import { show } from '../support/checks.js'
import { fault, type TagHelpersError } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import { isFolder, isInside, listFiles } from '../support/paths.js'
import { didYouMean } from '../support/suggest.js'
import type { StyleScope } from '../template/compile/style-scope.js'
import type { Engine } from '../template/engine.js'
import type { Source, TagLocation } from '../template/parse/source.js'
import type { Render } from '../template/render/render.js'
import { EMPTY_SLOT, NO_SLOTS } from '../template/render/slot.js'
import { Component } from './component.js'
import type { ComponentLogic } from './start.js'

/** The plugin's `components` option. */
export interface ComponentsOptions {
  /** The folder of components, below each template root. The default is `components`. */
  dir?: string
  /** What the tag of a component starts with. The default is `x-`. */
  prefix?: string
}

/** A name that can be shown as a tag, and as the path of a file. */
const PLAIN_NAME = /^(?=.{1,80}$)[\w-]+(\.[\w-]+)*$/

export class Components implements ComponentRenderer {
  readonly prefix: string
  readonly dir: string
  /** The folder of each namespace. */
  readonly #packages = new Map<string, string>()
  readonly #logic = new Map<string, ComponentLogic>()
  readonly #loaded = new Map<string, Component>()
  #paths: Map<string, string> | undefined

  constructor (private readonly engine: Engine, { dir = 'components', prefix = 'x-' }: ComponentsOptions) {
    this.dir = dir
    this.prefix = prefix.toLowerCase()

    for (const root of engine.loader.searchPaths) {
      const folder = resolve(root, dir)
      if (!isInside(root, folder)) engine.loader.packageRoots.push(folder)
    }

    engine.onInvalidate.push(() => {
      this.#loaded.clear()
      this.#paths = undefined
    })
  }

  addPackage (namespace: string, root: string): void {
    const key = namespace.toLowerCase()

    if (!isFolder(root)) {
      const problem = `The \`root\` of the components "${namespace}" is no folder: ${root}.`
      throw fault('FST_TH_OPTION', problem, 'Give the folder of their templates.')
    }
    if (this.#packages.has(key)) {
      const problem = `The namespace "${namespace}" is registered already.`
      throw fault('FST_TH_REGISTRATION', problem, 'Give yours another one.')
    }

    this.#packages.set(key, root)
    this.engine.addPackage(root)
  }

  addLogic (name: string, logic: ComponentLogic): void {
    const key = keyOf(name)
    if (this.#logic.has(key)) {
      throw fault('FST_TH_REGISTRATION', `The component "${name}" has its logic already.`, 'Register it once.')
    }

    this.#logic.set(key, logic)
    this.engine.invalidate()
  }

  logicOf (name: string): ComponentLogic | undefined {
    return this.#logic.get(keyOf(name))
  }

  /** The names that have logic and no template. */
  orphans (): string[] {
    return [...this.#logic.keys()].filter(name => !this.paths().has(name))
  }

  /** The file of each component, by name. */
  paths (): ReadonlyMap<string, string> {
    if (this.#paths === undefined) {
      this.engine.watch.value('components', () => this.#fileNames())
      this.#paths = this.#list()
    }
    return this.#paths
  }

  has (name: string): boolean {
    return this.paths().has(keyOf(name))
  }

  /** `name` is without the prefix, such as `form.row`. */
  get (name: unknown): Component {
    if (typeof name !== 'string' && !(name instanceof String)) {
      throw unknown(`The name of a component is ${show(name)}.`, 'Give a string.')
    }

    const text = name.toString()
    return this.#loaded.get(text) ?? this.#load(keyOf(text))
  }

  /** Renders the component that a name picks at run time. */
  render (
    render: Render,
    at: TagLocation,
    name: unknown,
    attrs: Attributes,
    slot = EMPTY_SLOT,
    slots = NO_SLOTS,
    scope?: StyleScope
  ): string {
    const component = this.get(name).within(scope)
    const location = { ...at, tag: component.tag, lastCall: undefined }
    return component.call(render, location, attrs, slot, slots)
  }

  notFound (name: string): TagHelpersError {
    const shown = PLAIN_NAME.test(name) ? `<${this.prefix}${name}>` : show(name)
    return unknown(`There is no component ${shown}.`, this.#fixFor(name))
  }

  #fixFor (name: string): string {
    const { prefix } = this
    const bare = name.slice(prefix.length)
    if (name.startsWith(prefix) && this.paths().has(bare)) return `Give the name without its prefix: "${bare}".`

    const file = `${this.dir}/${name.replaceAll('.', '/')}.${this.engine.extension}`
    const tags = [...this.paths().keys()].map(known => prefix + known)
    return didYouMean(prefix + name, tags, PLAIN_NAME.test(name) ? `Create ${file}.` : 'Give the name of a component.')
  }

  #load (key: string): Component {
    return getOrMake(this.#loaded, key, () => {
      const path = this.paths().get(key)
      if (path === undefined) throw this.notFound(key)

      const component = new Component(this.engine, key, this.prefix + key, path, this.#logic.get(key))
      componentsUsedBy.set(component.source, () => component.uses.flatMap(name => this.#sourceOf(name)))
      return component
    })
  }

  /** None for a component that is missing or broken. Its tag reports that, if it ever runs. */
  #sourceOf (name: string): Source[] {
    try {
      return [this.get(name).source]
    } catch {
      return []
    }
  }

  /** The first folder that has a name wins, and in a folder `row.njk` wins over `row/index.njk`. */
  #list (): Map<string, string> {
    const paths = new Map<string, string>()
    for (const [folder, namespace] of this.#folders()) this.#addFolder(paths, folder, namespace)
    return paths
  }

  /** Each request outside production compares these, so it does not look at the files themselves. */
  #fileNames (): string {
    const { endings } = this.engine
    const isTemplate = (file: string): boolean => endings.some(ending => file.endsWith(ending))
    return JSON.stringify(this.#folders().map(([folder]) => listFiles(folder).filter(isTemplate)))
  }

  #folders (): Array<[folder: string, namespace: string]> {
    const own = this.engine.loader.searchPaths.map((root): [string, string] => [resolve(root, this.dir), ''])
    return [...own, ...Array.from(this.#packages, ([namespace, root]): [string, string] => [root, `${namespace}.`])]
  }

  #addFolder (paths: Map<string, string>, folder: string, namespace: string): void {
    const { loader, endings } = this.engine

    // With no link among them, the files all lie in a root if one does. That spares two system calls for each.
    let hasLinks = false
    let isAnyHeld = false
    const files = listFiles(folder, Infinity, () => { hasLinks = true })

    for (const file of files) {
      const ending = endings.find(candidate => file.endsWith(candidate))
      if (ending === undefined || file.endsWith(`.examples${ending}`)) continue

      const name = (namespace + keyOf(file.slice(0, -ending.length))).replace(/\.index$/, '')
      const path = join(folder, file)
      const isHeld: boolean = (isAnyHeld && !hasLinks) || loader.holds(path)
      if (paths.has(name) || !isHeld) continue

      paths.set(name, path)
      isAnyHeld = true
    }
  }
}

function keyOf (name: string): string {
  return name.normalize().toLowerCase().replaceAll('/', '.')
}

function unknown (problem: string, fix: string): TagHelpersError {
  return fault('FST_TH_UNKNOWN_COMPONENT', problem, fix)
}
