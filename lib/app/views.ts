// An engine with all built-in tags, and the renders that start from outside a template.
import { basename, dirname, extname, join } from 'node:path'
import { FifoMap } from 'toad-cache'
import { Collector, type Page } from '../assets/collector.js'
import { installAssets } from '../assets/index.js'
import type { AssetSystem } from '../assets/system.js'
import type { Components } from '../components/components.js'
import { installComponents } from '../components/index.js'
import { partialTag } from '../helpers/partial.js'
import { injectFunction, provideTag } from '../helpers/provide.js'
import { installVersions } from '../helpers/version.js'
import { toAttributes } from '../html/attributes.js'
import { uidPrefix } from '../reply/ids.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isThenable } from '../support/promises.js'
import { Engine } from '../template/engine.js'
import { stock, type Callback } from '../template/parse/nunjucks.js'
import { locate } from '../template/parse/source.js'
import type { Variables } from '../template/render/frame.js'
import { callback, type Output, type Render, type Steps } from '../template/render/render.js'
import { renderBlock, renderTemplate, steps, type Template, type TemplateCode } from '../template/render/template.js'
import type { Settings } from './options.js'

export type Start = (render: Render) => Output

type Found = Template | undefined

/** A template of another copy of Nunjucks, say. */
interface Renderer {
  render (variables: Variables, done: Callback): void
}

export class Views {
  readonly engine: Engine
  readonly components: Components
  readonly #files = new FifoMap<string>(1000)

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
    installVersions(engine, this.components, assets.files.store)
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

  /** What `reply.view` takes: a name, `{ raw }` or a template object. With `block`, just that block of it. */
  page (page: unknown, variables: Variables, block?: string): Start {
    return render => {
      const found = this.#find(page)
      if (found === undefined || isThenable(found)) return afterLoading(render, found, typeof page === 'string' ? this.#fileOf(page) : '', variables, block)
      return block === undefined ? renderTemplate(render, found, variables) : renderBlock(render, found, variables, block)
    }
  }

  component (name: string, props: unknown): Start {
    return render => {
      const location = this.components.get(name).source.location({ lineno: 0, colno: 0 })
      try {
        return this.components.render(render, location, name, toAttributes(props))
      } catch (error) {
        throw locate(error, location)
      }
    }
  }

  #find (page: unknown): Found | Promise<Found> {
    const { templates } = this.engine
    if (typeof page === 'string' && page !== '') return templates.find(this.#fileOf(page))
    if (page instanceof stock.Template) return templates.find(page)
    const { raw, render } = Object(page) as { raw?: unknown, render?: unknown }
    if (typeof render === 'function') return fromRenderer(page as Renderer)
    if (raw !== undefined && raw !== null) return templates.raw(String(raw))
    throw fault('FST_TH_ARGUMENT', `The page to render is ${show(page)}.`, 'Give the name of a template, or `{ raw: source }`.')
  }

  /** As in @fastify/view: `viewExt` and `includeViewExtension` replace the extension of a name, and otherwise one is only added. */
  #fileOf (page: string): string {
    let file = this.#files.get(page)
    if (file === undefined) {
      const { given, extension } = this.settings
      const own = extname(page)
      file = join(dirname(page), basename(page, own) + (own === '' || given.viewExt || given.includeViewExtension ? `.${extension}` : own))
      if (page.length <= 200) this.#files.set(page, file)
    }
    return file
  }
}

function * afterLoading (render: Render, found: Promise<Found> | undefined, name: string, variables: Variables, block: string | undefined): Steps {
  const template = found && (yield found) as Found
  if (template === undefined) throw render.engine.templates.notFound(name)
  return yield * (block === undefined ? steps(renderTemplate(render, template, variables)) : renderBlock(render, template, variables, block))
}

function fromRenderer (renderer: Renderer): Template {
  const root: TemplateCode = (_render, context) => callback(done => renderer.render(context.ctx, done))
  return { source: undefined, root, blocks: [], setup: () => root }
}
