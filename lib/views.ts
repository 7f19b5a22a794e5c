// An engine with all built-in tags, and the renders that start from outside a template.
import { Collector, type Page } from './assets/collector.js'
import { installVersions } from './assets/files/version.js'
import { installAssets } from './assets/index.js'
import type { AssetSystem } from './assets/system.js'
import type { Components } from './components/components.js'
import { installComponents } from './components/index.js'
import { partialTag } from './helpers/partial.js'
import { injectFunction, provideTag } from './helpers/provide.js'
import { toAttributes } from './html/attributes.js'
import type { Settings } from './options.js'
import { Engine } from './template/engine.js'
import type { Variables } from './template/frame.js'
import type { Callback } from './template/nunjucks.js'
import { isThenable, type Output, type Render, type Steps } from './template/render.js'
import { locate } from './template/source.js'
import { load, renderBlock, renderTemplate, steps } from './template/template.js'
import { uidPrefix } from './uid.js'

export type Start = (render: Render) => Output

export class Views {
  readonly engine: Engine
  readonly components: Components

  constructor (readonly settings: Settings, readonly assets: AssetSystem) {
    const { given, roots, extension, production, limits } = settings
    const engine = this.engine = new Engine({
      roots: [...roots],
      extension,
      production,
      limits,
      nunjucks: given.options ?? {},
      maxRaw: given.maxCache ?? 100,
      renderAlone: (start, done) => this.run(new Collector(assets, undefined), undefined, start, (error, page) => done(error, page?.html))
    })
    installAssets(engine, assets)
    this.components = installComponents(engine, given.components ?? {})
    installVersions(engine, this.components, assets.delivery.store)
    engine.tags.addElement('partial', partialTag)
    engine.tags.addElement('provide', provideTag)
    engine.functions.set('inject', injectFunction)
    engine.variables.set('isFragment', render => render.state.request?.isFragment ?? false)
  }

  /** Runs one render for a collector. Without a request, a fragment gets its assets at once, since no reply will add them. */
  run (collector: Collector, locals: object | null | undefined, start: Start, done: Callback<Page>): void {
    const { request } = collector
    const shared = { ...this.settings.given.defaultContext, ...locals }
    const render = this.engine.createRender(shared, { request, collector, stacks: undefined, uidPrefix: () => uidPrefix(request) })
    const complete = collector.begin(render, request === undefined)
    render.run(() => start(render), (error, text) => {
      if (text === undefined) return done(error)
      let page: Page
      try {
        page = complete(text)
      } catch (failure) {
        return done(failure)
      }
      done(null, page)
    })
  }

  /** A template by its name or as Nunjucks's object; or just one block of it. */
  page (name: unknown, variables: Variables, block?: string): Start {
    return render => {
      const found = block === undefined ? this.engine.templates.find(name) : undefined
      return found === undefined || isThenable(found) ? slowly(render, name, variables, block) : renderTemplate(render, found, variables)
    }
  }

  raw (text: string, variables: Variables): Start {
    return render => renderTemplate(render, this.engine.templates.raw(text), variables)
  }

  component (name: string, props: unknown): Start {
    return render => {
      const site = this.components.get(name).source.site({ lineno: 0, colno: 0 })
      try {
        return this.components.render(render, site, name, toAttributes(props))
      } catch (error) {
        throw locate(error, site)
      }
    }
  }
}

function * slowly (render: Render, name: unknown, variables: Variables, block: string | undefined): Steps {
  const template = (yield * load(render, name))!
  return yield * (block === undefined ? steps(renderTemplate(render, template, variables)) : renderBlock(render, template, variables, block))
}
