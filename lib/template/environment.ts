// The Nunjucks environment that `onConfigure` and filters see. It hands its templates over to the engine.
import { json } from '../html/json.js'
import { safeUrl } from '../html/safe-url.js'
import { isThenable } from '../support/promises.js'
import type { Engine } from './engine.js'
import { stock, type Callback, type EnvironmentOptions, type Filter, type StockTemplate } from './parse/nunjucks.js'
import { Source } from './parse/source.js'
import { addQuickFilters } from './render/quick-filters.js'
import type { Template } from './render/template.js'

/** These hand their `this` to a test, which may be the app's own. */
const RUN_TESTS = ['select', 'reject']

export class TemplateEnvironment extends stock.Environment {
  /** The names of the filters and tests that read no variables. One that the app replaces is taken out. */
  readonly builtIn: { filters: Set<string>, tests: Set<string> }
  // Undefined while the constructors add the built-in filters.
  private readonly engine: Engine | undefined

  constructor (engine: Engine, options: EnvironmentOptions) {
    super([engine.loader], { ...options })
    this.addFilter('json', json)
    this.addFilter('safeUrl', safeUrl)
    addQuickFilters(this)

    const filters = Object.keys(this.filters).filter(name => !RUN_TESTS.includes(name))
    this.builtIn = { filters: new Set(filters), tests: new Set(Object.keys(this.tests)) }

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

  /** Whether a filter is async, and whether it is built in, is compiled into the templates. */
  override addFilter (name: string, filter: Filter, isAsync?: boolean): this {
    const replacesBuiltIn = this.engine !== undefined && this.builtIn.filters.delete(name)
    if (isAsync || replacesBuiltIn) this.engine?.invalidate()
    return super.addFilter(name, filter, isAsync)
  }

  override addTest (name: string, test: Filter): this {
    if (this.engine !== undefined && this.builtIn.tests.delete(name)) this.engine.invalidate()
    return super.addTest(name, test)
  }

  override invalidateCache (): void {
    super.invalidateCache()
    this.engine?.invalidate()
  }
}

function callbackIn<T> (args: unknown[]): Callback<T> | undefined {
  return args.find((argument): argument is Callback<T> => typeof argument === 'function')
}
