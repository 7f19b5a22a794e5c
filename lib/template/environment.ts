// The Nunjucks environment that `onConfigure` and filters see. It hands its templates over to the engine.
import { isThenable } from '../support/promises.js'
import type { Engine } from './engine.js'
import { stock, type Callback, type EnvironmentOptions, type Filter, type StockTemplate } from './parse/nunjucks.js'
import { Source } from './parse/source.js'
import type { Template } from './render/template.js'

export class TemplateEnvironment extends stock.Environment {
  // Undefined while Nunjucks's constructor adds its own filters.
  private readonly engine: Engine | undefined

  constructor (engine: Engine, options: EnvironmentOptions) {
    super([engine.loader], { ...options })
    this.engine = engine
    this.on('update', () => engine.invalidate())
  }

  /** Nunjucks's signature: `(name, eagerCompile?, parentName?, ignoreMissing?, callback?)`, with the callback last. */
  getTemplate (name: unknown, ...rest: unknown[]): StockTemplate | undefined {
    const { templates } = this.engine!
    const done = rest.find(argument => typeof argument === 'function') as Callback<StockTemplate> | undefined
    const from = typeof rest[1] === 'string' ? new Source(rest[1], '', rest[1]) : undefined
    const expose = (template: Template | undefined): StockTemplate => {
      if (template === undefined && rest[2] !== true) throw templates.notFound(String(name))
      return templates.expose(template ?? templates.raw(''))
    }
    let result: StockTemplate
    try {
      this.engine!.refresh()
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
    const done = rest.find(argument => typeof argument === 'function') as Callback | undefined
    const { path } = Object(rest[0]) as { path?: string }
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

  override addFilter (name: string, filter: Filter, isAsync?: boolean): this {
    // Whether a filter is async is compiled in.
    if (isAsync) this.engine?.invalidate()
    return super.addFilter(name, filter, isAsync)
  }

  override invalidateCache (): void {
    super.invalidateCache()
    this.engine?.invalidate()
  }
}
