// What the app gives to its templates, as its source files and the running app show it.
import type { Prop, TypeName } from '../../components/props.js'
import { getOrMake } from '../../support/maps.js'
import { addAll } from '../../template/compile/analysis.js'
import type { Project } from '../check/project.js'
import { standaloneViews } from '../standalone.js'
import { localsOf } from './source/locals.js'
import {
  defaultContextOf, filtersOf, functionsOf, globalsOf, hasOtherPlugins, logicOf, readOnlyFields, sharesEnvironment,
  type Logic
} from './source/registrations.js'
import { renderCalls, type RenderCall } from './source/render-calls.js'
import type { Sources } from './source/sources.js'
import { statedTypes } from './source/stated-types.js'
import { FUNCTIONS, GLOBALS } from './types/built-ins.js'
import {
  BOOLEAN, functionOf, listOf, literal, NUMBER, objectOf, STRING, union, UNKNOWN, type Value
} from './types/value.js'
import { Variables } from './types/variables.js'

const NAMED_TYPES: Record<TypeName, Value> = {
  string: STRING,
  number: NUMBER,
  boolean: BOOLEAN,
  array: listOf(UNKNOWN),
  object: objectOf('object', () => ({}), { rest: () => UNKNOWN }),
  function: functionOf(UNKNOWN),
  any: UNKNOWN
}

const USUAL_ENDINGS = ['', '.njk', '.html', '.nunjucks']

let plainFilters: Record<string, unknown> | undefined

function builtInFilters (): Record<string, unknown> {
  plainFilters ??= standaloneViews({}).engine.env.filters
  return plainFilters
}

export class AppTypes {
  readonly calls: RenderCall[]
  /** Those whose template is not known. */
  readonly computedCalls: RenderCall[]
  /** What every template sees, also one that is imported. */
  readonly globals = Variables.from(GLOBALS)
  /** `defaultContext` and `reply.locals`. */
  readonly shared = new Variables()
  readonly locals: Variables
  /** Whether `<cache>` is sure to be ours. */
  readonly hasCache: boolean
  /** They count only where they are called. */
  readonly functions = Variables.from(FUNCTIONS)
  readonly filters: Variables
  readonly readOnlyFields: ReadonlySet<string>
  /** A package may have added some that no source file shows. */
  readonly mayHaveOtherFunctions: boolean
  readonly mayHaveOtherGlobals: boolean
  readonly #callsByPath = new Map<string, RenderCall[]>()
  readonly #logic: Map<string | undefined, Logic>
  /** The names of `defaultContext`. */
  readonly #defaults = new Set<string>()
  readonly #stated = new WeakMap<Prop, Value>()
  readonly #loaded = new Map<string, Variables>()
  #dataOfAnyPage: Variables | undefined

  /** With no `sources`, there is no TypeScript or no tsconfig.json. */
  constructor (private readonly project: Project, readonly sources: Sources | undefined) {
    this.calls = sources === undefined ? [] : renderCalls(sources, project.views.settings.given)
    this.computedCalls = this.calls.filter(({ names }) => names === undefined)
    this.filters = sources === undefined ? new Variables() : filtersOf(sources)
    this.readOnlyFields = sources === undefined ? new Set() : readOnlyFields(sources)
    this.mayHaveOtherFunctions = !project.knowsApp && (sources === undefined || hasOtherPlugins(sources))
    this.mayHaveOtherGlobals = !project.knowsApp && (sources === undefined || sharesEnvironment(sources))
    this.#logic = sources === undefined ? new Map() : logicOf(sources)
    this.locals = sources === undefined ? new Variables() : localsOf(sources)
    this.hasCache = project.knowsApp || sources?.uses('fastify-tag-helpers/cache') === true

    if (sources !== undefined) this.#readSources(sources)
    if (project.knowsApp) this.#readApp()
    // A program in which nothing renders is not that of the app.
    if (this.calls.length === 0) this.shared.isOpen = true

    for (const call of this.calls) {
      for (const path of this.pathsOf(call)) getOrMake(this.#callsByPath, path, () => []).push(call)
    }
  }

  callsOf (path: string): RenderCall[] {
    return this.#callsByPath.get(path) ?? []
  }

  pathsOf (call: RenderCall): string[] {
    return (call.names ?? []).flatMap(name => this.find(call.kind, name) ?? [])
  }

  /** The file that a render call gets for a name. */
  find (kind: RenderCall['kind'], name: string): string | undefined {
    const { project } = this
    if (kind === 'component') return project.componentPath(name)

    // Without the app, its `viewExt` is a guess.
    const others = project.knowsApp ? [] : USUAL_ENDINGS.map(ending => name.replace(/^\.?\//, '') + ending)
    for (const file of [project.views.fileOf(name), ...others]) {
      const path = project.find(file)
      if (path !== undefined) return path
    }
    return undefined
  }

  /** What the calls give whose name may be that of any page. */
  dataOfAnyPage (): Variables {
    const calls = this.computedCalls.filter(({ kind, prefix }) => kind !== 'component' && prefix === '')
    this.#dataOfAnyPage ??= calls.reduce((all, call) => all.addAll(call.data()), new Variables())
    return this.#dataOfAnyPage
  }

  /** Whether a built-in filter has given way to one that no source file shows. */
  isReplacedFilter (name: string): boolean {
    const { knowsApp, engine } = this.project
    return knowsApp && String(engine.env.filters[name]) !== String(builtInFilters()[name])
  }

  /** The variables that the `load` of a component gives. */
  loaded (name: string): Variables {
    const known = this.#logic.get(name)
    if (known !== undefined) return getOrMake(this.#loaded, name, known.loaded)

    const { knowsApp, views } = this.project
    const mayHaveLoad = knowsApp ? views.components.logicOf(name)?.load !== undefined : this.#logic.has(undefined)
    return mayHaveLoad ? Variables.open() : new Variables()
  }

  /** Whether a component has `cache: false`. Undefined if that is not known. */
  isPerRequest (name: string): boolean | undefined {
    const { knowsApp, views } = this.project
    if (knowsApp) return views.components.logicOf(name)?.cache === false

    const mayBe = this.#logic.get(name)?.mayBePerRequest() ?? (this.sources === undefined || this.#logic.has(undefined))
    return mayBe ? undefined : false
  }

  /** Whether a name is a global or in `defaultContext`, which are the same for every request. */
  isCommon (name: string): boolean {
    return this.#defaults.has(name) || this.globals.members.has(name)
  }

  /** The type that `{% props %}` states. */
  stated (template: string, prop: Prop): Value {
    return getOrMake(this.#stated, prop, () => this.#readStated(template, prop))
  }

  #readStated (template: string, prop: Prop): Value {
    const { names, literals, others } = prop.type
    const { sources } = this
    const written = sources === undefined ? others.map(() => UNKNOWN) : statedTypes(sources, template, prop)
    return union([...names.map(name => NAMED_TYPES[name]), ...literals.map(literal), ...written])
  }

  #readSources (sources: Sources): void {
    const defaults = defaultContextOf(sources)
    addAll(this.#defaults, defaults.members.keys())
    this.shared.addAll(defaults).addAll(this.locals)
    this.#register(this.globals, globalsOf(sources))
    this.#register(this.functions, functionsOf(sources))
  }

  #register (variables: Variables, found: Variables): void {
    for (const [name, member] of found.members) variables.members.set(name, member)
    // The app itself has the names that are computed.
    variables.isOpen = found.isOpen && !this.project.knowsApp
  }

  /** Adds the names that no source file showed. */
  #readApp (): void {
    const { engine, views } = this.project

    function addMissing (variables: Variables, names: Iterable<string>): void {
      for (const name of names) {
        if (!variables.members.has(name)) variables.add(name, { value: UNKNOWN })
      }
    }

    addMissing(this.globals, [...Object.keys(engine.env.globals), ...engine.variables.keys()])
    addAll(this.#defaults, Object.keys(views.settings.given.defaultContext ?? {}))
    addMissing(this.shared, this.#defaults)
    addMissing(this.functions, engine.functions.keys())
  }
}
