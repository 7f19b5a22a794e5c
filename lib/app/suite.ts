// What one Fastify context has registered, and `app.tagHelpers`, through which it registers more.
import type { LibrarySpec } from '../assets/declare/libraries.js'
import { AssetSystem } from '../assets/system.js'
import type { ComponentLogic } from '../components/compile.js'
import type { Host } from '../files/public-files.js'
import { renderContext, type RenderContext } from '../helpers/context.js'
import { addHelper, type Helper } from '../helpers/helper.js'
import { boolean, callback, folder, recordOf, rule, shape, show, text } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isFolder, toPath } from '../support/paths.js'
import type { HelperOptions } from '../template/compile/registry.js'
import type { Settings } from './options.js'
import { Views } from './views.js'

/** The part of `app.tagHelpers` that registers. */
export interface Registrar {
  /** Adds a tag helper for an element (`shadow-box`) or an attribute (`a[th-external]`, `[th-external]`). */
  add (selector: string, helper: Helper, options?: HelperOptions): void
  /** Adds a function that templates call by name. It gets the render's context before the template's arguments. */
  addFunction<Args extends unknown[]> (name: string, run: (context: RenderContext, ...args: Args) => unknown, options?: FunctionOptions): void
  /** Adds a folder of templates that is searched after the app's own. */
  addTemplates (root: string | URL): void
  /** Adds a package of components: `cart.njk` in `root` becomes `<x-shop.cart>` for the namespace `shop`. */
  addComponents (components: { namespace: string, root: string | URL }): void
  /** Gives a component its server logic. */
  component<Props = Record<string, unknown>> (name: string, logic: ComponentLogic<Props>): void
  /** Adds a library that templates and routes can need. */
  library (name: string, spec: LibrarySpec): void
}

export interface FunctionOptions {
  /** The checker calls this with the arguments of each call, undefined for those that are not literal, and reports what it throws. */
  check? (...args: unknown[]): void
}

const helperOptions = shape({ last: boolean, description: text, attributes: recordOf(text), check: callback })
const functionOptions = shape({ check: callback })
const logicShape = shape({ load: callback }, ['load'])
const namespace = rule('a name such as "shop"', value => typeof value === 'string' && /^[a-z][a-z0-9.-]*$/i.test(value))
const packageShape = shape({ namespace, root: folder }, ['namespace', 'root'])

/** A context that registers the plugin twice, under two `propertyName`s, has two `views` and one of all else. */
export class Suite {
  readonly views: Views[] = []
  readonly assets: AssetSystem
  readonly api = this.#api()
  readonly #registrations: Array<(views: Views) => void> = []

  constructor ({ given, production, limits }: Settings, host?: Host) {
    this.assets = new AssetSystem(given.assets ?? {}, production, limits.assets, host)
  }

  addViews (settings: Settings): Views {
    const { libraries = {}, ...others } = settings.given.assets ?? {}
    const [other] = Object.keys(others)
    if (this.views.length > 0 && other !== undefined) {
      throw fault('FST_TH_OPTION', `The option \`assets.${other}\` is given to a second registration in one context.`, 'Give it to the first; they share their assets.')
    }
    const views = new Views(settings, this.assets)
    this.views.push(views)
    for (const [name, spec] of Object.entries(libraries)) this.assets.libraries.add(name, spec)
    for (const register of this.#registrations) register(views)
    return views
  }

  /** Fails on what can be known to be wrong once all plugins have registered. */
  verify (): void {
    this.assets.libraries.verify()
    const [first, ...others] = this.views.map(({ components }) => components)
    const orphan = first!.orphans().find(name => others.every(components => components.orphans().includes(name)))
    if (orphan !== undefined) throw first!.notFound(orphan)
  }

  #each (register: (views: Views) => void): void {
    this.views.forEach(register)
    this.#registrations.push(register)
  }

  #api (): Registrar {
    return {
      add: (selector, helper, options = {}) => {
        needFunction(helper, `The helper ${show(selector)}`)
        helperOptions(options, 'options')
        this.#each(({ engine, components }) => addHelper(engine.tags, components, selector, helper, options))
      },
      addFunction: (name, run, options = {}) => {
        needFunction(run, `The function ${show(name)}`)
        functionOptions(options, 'options')
        this.#each(({ engine }) => engine.addFunction(name, {
          call: (render, args) => run(renderContext(render, render.here(), undefined), ...args as never),
          check: options.check
        }))
      },
      addTemplates: root => {
        folder(root, 'root')
        const path = toPath(root)
        if (!isFolder(path)) throw fault('FST_TH_OPTION', `The templates to add are in no folder: ${path}.`, 'Give their folder.')
        this.#each(({ engine }) => engine.addRoot(path))
      },
      addComponents: given => {
        packageShape(given, '')
        this.#each(({ components }) => components.addPackage(given.namespace, toPath(given.root)))
      },
      component: (name, logic) => {
        text(name, 'name')
        logicShape({ load: logic?.load }, '')
        this.#each(({ components }) => components.addLogic(name, logic as ComponentLogic))
      },
      library: (name, spec) => this.assets.libraries.add(name, spec)
    }
  }
}

function needFunction (value: unknown, what: string): void {
  if (typeof value !== 'function') throw fault('FST_TH_ARGUMENT', `${what} is ${show(value)}.`, 'Give a function.')
}
