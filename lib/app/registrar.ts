// The part of `app.tagHelpers` that registers helpers, components and libraries.
import type { Libraries, LibrarySpec } from '../assets/declare/libraries.js'
import type { ComponentLogic } from '../components/start.js'
import { renderContext, type RenderContext } from '../helpers/context.js'
import { addHelper, type Helper } from '../helpers/helper.js'
import { boolean, callback, folder, matching, recordOf, shape, show, text } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isFolder, toPath } from '../support/paths.js'
import type { HelperOptions } from '../template/compile/registry.js'
import type { Views } from './views.js'

export interface Registrar {
  /** Adds a tag helper for an element (`shadow-box`) or an attribute (`a[th-external]`, `[th-external]`). */
  add (selector: string, helper: Helper, options?: HelperOptions): void
  /** Adds a function that templates call by name. It gets the render's context before the template's arguments. */
  addFunction<Args extends unknown[]> (
    name: string,
    run: (context: RenderContext, ...args: Args) => unknown,
    options?: FunctionOptions
  ): void
  /** Adds a folder of templates that is searched after the app's own. With `override`, before other plugins'. */
  addTemplates (root: string | URL, options?: { override?: boolean }): void
  /** Adds a package of components: `cart.njk` in `root` becomes `<x-shop.cart>` for the namespace `shop`. */
  addComponents (components: { namespace: string, root: string | URL }): void
  /** Gives a component its server logic. */
  component<Props = Record<string, unknown>> (name: string, logic: ComponentLogic<Props>): void
  /** Adds a library that templates and routes can need. */
  library (name: string, spec: LibrarySpec): void
}

export interface FunctionOptions {
  /**
   * The checker calls this with the arguments of each call, undefined for those that are not literal,
   * and reports what it throws.
   */
  check? (...args: unknown[]): void
}

/** Adds something to one set of views. */
export type Registration = (views: Views) => void

const helperOptions = shape({
  last: boolean, cache: boolean, description: text, attributes: recordOf(text), check: callback
})
const functionOptions = shape({ check: callback })
const templatesOptions = shape({ override: boolean })
const logicShape = shape({ load: callback, cache: boolean }, ['load'])
const perRequestShape = shape({ load: callback })
const namespace = matching('a name such as "shop"', /^[a-z][a-z0-9.-]*$/i)
const packageShape = shape({ namespace, root: folder }, ['namespace', 'root'])

export function registrarFor (libraries: Libraries, register: (registration: Registration) => void): Registrar {
  return {
    add (selector, helper, options = {}) {
      needFunction(helper, `The helper ${show(selector)}`)
      helperOptions(options, 'options')
      register(views => addHelper(views, selector, helper, options))
    },

    addFunction (name, run, options = {}) {
      needFunction(run, `The function ${show(name)}`)
      functionOptions(options, 'options')
      register(({ engine }) => engine.addFunction(name, {
        call: (render, args) => run(renderContext(render, render.here()), ...args as never),
        check: options.check
      }))
    },

    addTemplates (root, options = {}) {
      folder(root, 'root')
      templatesOptions(options, 'options')
      const path = toPath(root)
      if (!isFolder(path)) {
        throw fault('FST_TH_OPTION', `The templates to add are in no folder: ${path}.`, 'Give their folder.')
      }
      register(({ engine }) => engine.addRoot(path, options.override))
    },

    addComponents (given) {
      packageShape(given, '')
      register(({ components }) => components.addPackage(given.namespace, toPath(given.root)))
    },

    component (name, logic) {
      text(name, 'name')
      if (logic?.cache === false) perRequestShape({ load: logic.load }, '')
      else logicShape({ load: logic?.load, cache: logic?.cache }, '')
      register(({ components }) => components.addLogic(name, logic as ComponentLogic))
    },

    library: (name, spec) => libraries.add(name, spec)
  }
}

function needFunction (value: unknown, what: string): void {
  if (typeof value !== 'function') throw fault('FST_TH_ARGUMENT', `${what} is ${show(value)}.`, 'Give a function.')
}
