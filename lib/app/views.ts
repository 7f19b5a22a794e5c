// An engine with all built-in tags, and the renders that start from outside a template.
import { basename, dirname, extname, join } from 'node:path'
import { FifoMap } from 'toad-cache'
import { Collector } from '../assets/collector.js'
import { installScopedSheets } from '../assets/declare/scoped-sheets.js'
import { installAssets } from '../assets/index.js'
import type { AssetSystem } from '../assets/system.js'
import type { Components } from '../components/components.js'
import { installComponents } from '../components/index.js'
import type { HelperHost } from '../helpers/helper.js'
import { partialTag } from '../helpers/partial.js'
import { injectFunction, provideTag } from '../helpers/provide.js'
import { installStack } from '../helpers/stack.js'
import { installVersions } from '../helpers/version.js'
import { toAttributes } from '../html/attributes.js'
import { whenClientLeaves } from '../reply/client.js'
import { FRAGMENT_HEADERS } from '../reply/fragments.js'
import { Pages, type Page } from '../reply/pages.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isThenable } from '../support/promises.js'
import type { Registry } from '../template/compile/registry.js'
import { Engine } from '../template/engine.js'
import { stock, type Callback } from '../template/parse/nunjucks.js'
import { locate, TOP } from '../template/parse/source.js'
import { Context } from '../template/render/context.js'
import type { Variables } from '../template/render/frame.js'
import type { Found } from '../template/render/host.js'
import { activeRender, type Render, type RenderState } from '../template/render/render.js'
import { renderedOf } from '../template/render/rendered.js'
import { afterLoading, callback, type Output } from '../template/render/steps.js'
import { renderBlock, renderTemplate, type Template, type TemplateCode } from '../template/render/template.js'
import type { Settings } from './options.js'

export type Start = (render: Render) => Output

/** A template of another copy of Nunjucks, say. */
interface Renderer {
  render (variables: Variables, done: Callback): void
}

const MAX_PAGE_NAMES = 1000
const MAX_NAME_LENGTH = 200

export class Views implements HelperHost {
  readonly engine: Engine
  readonly components: Components
  /** The file name of each page name. */
  readonly #files = new FifoMap<string>(MAX_PAGE_NAMES)

  constructor (readonly settings: Settings, readonly assets: AssetSystem) {
    const { given, roots, extension, production, limits } = settings
    const engine = new Engine({
      roots: [...roots],
      extension,
      production,
      limits,
      nunjucks: { ...given.options, ...settings.configured?.options },
      maxRaw: given.maxCache ?? 100,
      renderAlone: (start, done) => {
        this.run(this.newPages(), undefined, start, (error, page) => done(error, page?.html))
      }
    })
    this.engine = engine

    installAssets(engine, assets)
    installScopedSheets(engine, assets.files.client.files)
    this.components = installComponents(engine, given.components ?? {})
    installVersions(engine, this, assets.files.store)
    installStack(this)
    engine.tags.addElement('partial', partialTag)
    engine.tags.addElement('provide', provideTag)
    engine.functions.set('inject', injectFunction)
    engine.variables.set('isFragment', isFragment)
  }

  get tags (): Registry {
    return this.engine.tags
  }

  /** For a render that belongs to no request. */
  newPages (): Pages {
    return new Pages(new Collector(this.assets, undefined))
  }

  /** Runs one render, and adds it to the pages of its request. */
  run (pages: Pages, locals: object | null | undefined, start: Start, done: Callback<Page>): void {
    const { collector } = pages
    const shared = { ...this.settings.given.defaultContext, ...locals }
    const { request, reply } = collector
    const whenUnwanted: RenderState['whenUnwanted'] = reply && (listener => whenClientLeaves(reply, listener))
    const state = { request, collector, whenUnwanted, cached: undefined }
    const render = this.engine.createRender(shared, state)

    if (activeRender() === undefined) this.assets.files.refresh()
    const contribution = collector.reserve()

    render.run(() => start(render), (error, text) => {
      if (text === undefined) return done(error)

      let page: Page
      try {
        page = pages.add(renderedOf(render, render.root, text), contribution)
      } catch (failure) {
        return done(failure)
      }
      done(null, page)
    })
  }

  /** What `reply.view` takes: a name, `{ raw }` or a template object. With `block`, just that block of it. */
  page (page: unknown, variables: Variables, block?: string): Start {
    return render => {
      const use = (template: Template | undefined): Output => {
        if (template === undefined) throw this.engine.templates.notFound(this.fileOf(String(page)))

        const context = new Context(this.engine.env, variables)
        if (block === undefined) return renderTemplate(render, template, context)
        return renderBlock(render, template, context, block)
      }

      const found = this.#find(page)
      return isThenable(found) ? afterLoading(found, use) : use(found)
    }
  }

  component (name: string, props: unknown): Start {
    return render => {
      const location = this.components.get(name).source.location(TOP)
      try {
        return this.components.render(render, location, name, toAttributes(props))
      } catch (error) {
        throw locate(error, location)
      }
    }
  }

  #find (page: unknown): Found {
    const { templates } = this.engine
    if (typeof page === 'string' && page !== '') return templates.find(this.fileOf(page))
    if (page instanceof stock.Template) return templates.find(page)

    const { raw, render }: { raw?: unknown, render?: unknown } = Object(page)
    if (typeof render === 'function') return fromRenderer(page as Renderer)
    if (raw !== undefined && raw !== null) return templates.raw(String(raw))

    const fix = 'Give the name of a template, or `{ raw: source }`.'
    throw fault('FST_TH_ARGUMENT', `The page to render is ${show(page)}.`, fix)
  }

  /** As in @fastify/view, `viewExt` and `includeViewExtension` replace an extension. Otherwise one is only added. */
  fileOf (page: string): string {
    const known = this.#files.get(page)
    if (known !== undefined) return known

    const { given, extension } = this.settings
    const own = extname(page)
    const keepsOwn = own !== '' && !given.viewExt && !given.includeViewExtension
    const file = join(dirname(page), basename(page, own) + (keepsOwn ? own : `.${extension}`))

    if (page.length <= MAX_NAME_LENGTH) this.#files.set(page, file)
    return file
  }
}

function isFragment (render: Render): boolean {
  const { request } = render.state
  if (request === undefined) return false

  render.varyOn(FRAGMENT_HEADERS)
  return request.isFragment
}

function fromRenderer (renderer: Renderer): Template {
  const root: TemplateCode = (_render, context) => callback(done => renderer.render(context.ctx, done))
  return { source: undefined, root, blocks: [], setup: () => root }
}
