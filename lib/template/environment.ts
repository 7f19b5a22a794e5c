// The Nunjucks environment that `onConfigure` and filters see. It hands its templates over to the engine.
import { json } from '../html/json.js'
import { safeUrl } from '../html/safe-url.js'
import { isThenable } from '../support/promises.js'
import type { Engine } from './engine.js'
import {
  stock, type Callback, type EnvironmentOptions, type Extension, type Filter, type StockTemplate
} from './parse/nunjucks.js'
import { Source } from './parse/source.js'
import { addQuickFilters } from './render/quick-filters.js'
import type { Template } from './render/template.js'

/** A bound or native function does not show what it does. */
const MAY_USE_THIS = /\bthis\b|\[native code\]/

export class TemplateEnvironment extends stock.Environment {
  /** The filters and tests that templates were compiled to call without their variables. */
  private readonly contextFree = { filters: new Set<string>(), tests: new Set<string>() }
  // Undefined while the constructors add the built-in filters.
  private readonly engine: Engine | undefined

  constructor (engine: Engine, options: EnvironmentOptions) {
    super([engine.loader], { ...options })
    this.addFilter('json', json)
    this.addFilter('safeUrl', safeUrl)
    addQuickFilters(this)

    this.engine = engine
    this.on('update', () => engine.invalidate())
  }

  /** Nunjucks's signature: `(name, eagerCompile?, parentName?, ignoreMissing?, callback?)`, with the callback last. */
  getTemplate (name: unknown, ...rest: unknown[]): StockTemplate | undefined {
    const engine = this.engine!
    const { templates } = engine
    const done = callbackIn<StockTemplate>(rest)
    const [, parentName, ignoreMissing] = rest
    const from = typeof parentName === 'string' ? new Source(parentName, '', parentName) : undefined

    function expose (template: Template | undefined): StockTemplate {
      if (template === undefined && ignoreMissing !== true) throw templates.notFound(String(name))
      return templates.expose(template ?? templates.raw(''))
    }

    let result: StockTemplate
    try {
      engine.refresh()
      const found = templates.find(name, from)
      if (isThenable(found)) {
        found.then(expose).then(template => done?.(null, template), (error: unknown) => done?.(error))
        return undefined
      }
      result = expose(found)
    } catch (error) {
      if (done === undefined) throw error
      done(error)
      return undefined
    }

    done?.(null, result)
    return result
  }

  renderString (text: string, variables: unknown, ...rest: unknown[]): string {
    const { templates } = this.engine!
    const done = callbackIn<string>(rest)
    const { path }: { path?: string } = Object(rest[0])

    let template: Template
    try {
      template = path === undefined ? templates.raw(text) : templates.adopt(new stock.Template(text, this, path))
    } catch (error) {
      if (done === undefined) throw error
      done(error)
      return ''
    }

    return templates.expose(template).render(variables, done)
  }

  readsContext (kind: 'filters' | 'tests', name: string): boolean {
    const run = this[kind][name]
    if (run === undefined || usesThis(run)) return true

    this.contextFree[kind].add(name)
    return false
  }

  /** Whether a filter is async, and whether it reads variables, is compiled into the templates. */
  override addFilter (name: string, filter: Filter, isAsync?: boolean): this {
    if (isAsync || this.outdates('filters', name, filter)) this.engine?.invalidate()
    return super.addFilter(name, filter, isAsync)
  }

  override addTest (name: string, test: Filter): this {
    if (this.outdates('tests', name, test)) this.engine?.invalidate()
    return super.addTest(name, test)
  }

  override addExtension (name: string, extension: Extension): this {
    this.engine?.invalidate()
    return super.addExtension(name, extension)
  }

  override invalidateCache (): void {
    super.invalidateCache()
    this.engine?.invalidate()
  }

  private outdates (kind: 'filters' | 'tests', name: string, run: Filter): boolean {
    return this.engine !== undefined && usesThis(run) && this.contextFree[kind].delete(name)
  }
}

function usesThis (run: Filter): boolean {
  return typeof run !== 'function' || MAY_USE_THIS.test(Function.prototype.toString.call(run))
}

function callbackIn<T> (args: unknown[]): Callback<T> | undefined {
  return args.find((argument): argument is Callback<T> => typeof argument === 'function')
}
