// Registers @fastify/view with our engine, and gives `view`, `viewAsync`, `viewBlock` and `viewComponent`.
import fastifyView from '@fastify/view'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { Collector, type Page } from '../lib/assets/collector.js'
import { show } from '../lib/checks.js'
import { fault } from '../lib/errors.js'
import type { Variables } from '../lib/template/frame.js'
import { stock, type Callback } from '../lib/template/nunjucks.js'
import type { Start, Views } from '../lib/views.js'
import { bindReply, collectorFor } from './assets.js'

/** One call of ours into @fastify/view. It travels in the data, which is all that @fastify/view hands to an engine. */
interface Job {
  collector: Collector
  block: string | undefined
  page: Page | undefined
}

const kJob = Symbol('fastify-tag-helpers.job')

type Data = Variables & { [kJob]?: Job }
type StockRender = (page: unknown, data: Data) => Promise<string>

export async function registerViews (app: FastifyInstance, views: Views): Promise<void> {
  const { propertyName = 'view', asyncPropertyName = `${propertyName}Async`, defaultContext, charset, maxCache, viewExt, includeViewExtension, options } = views.settings.given
  if (Object.hasOwn(app, propertyName)) {
    throw fault('FST_TH_REGISTRATION', `This context has \`${propertyName}\` already.`, 'Register this plugin in place of @fastify/view, or give it another `propertyName`.')
  }

  function run (data: Data, start: Start, done: Callback): void {
    const job = data[kJob]!
    views.run(job.collector, (job.collector.reply as { locals?: object } | undefined)?.locals, start, (error, page) => done(error, (job.page = page)?.html))
  }

  const environment = {
    render: (name: unknown, data: Data, done: Callback) => run(data, views.page(name, data, data[kJob]!.block), done),
    renderString: (text: string, data: Data, done: Callback) => run(data, views.raw(text, data), done)
  }
  if (!app.hasReplyDecorator('locals')) decorateLocals(app)
  // @fastify/view's own decorators get names that only we know, and ours wrap them.
  const kApp = Symbol(propertyName)
  const kReply = Symbol(asyncPropertyName)
  await app.register(fastifyView, {
    defaultContext, charset, maxCache, viewExt, includeViewExtension,
    engine: { nunjucks: { configure: () => environment } },
    options: { ...options, onConfigure: undefined },
    propertyName: kApp as never,
    asyncPropertyName: kReply as never
  })
  options?.onConfigure?.(views.engine.env as never)
  const stockView = (app as unknown as Record<symbol, StockRender & { clearCache (): void }>)[kApp]!

  async function render (reply: FastifyReply | undefined, given: unknown, data?: object, block?: string): Promise<string> {
    const collector = reply ? collectorFor(reply.request, views.assets) : new Collector(views.assets, undefined)
    if (reply && collector.reply === undefined) bindReply(collector, reply, options)
    const job: Job = { collector, block, page: undefined }
    const page = given instanceof stock.Template ? { render: environment.render.bind(null, given) } : verified(given)
    const variables = { ...data, [kJob]: job }
    const html = await (reply ? (reply as unknown as Record<symbol, StockRender>)[kReply]!(page, variables) : stockView(page, variables))
    // The minifier may have changed it.
    if (job.page !== undefined) job.page.html = html
    if (!reply && !views.settings.production) for (const warning of collector.warnings()) app.log.warn(warning)
    return html
  }

  function view (page: unknown, ...rest: unknown[]): Promise<string> | undefined {
    const done = typeof rest.at(-1) === 'function' ? rest.pop() as Callback : undefined
    const rendered = render(undefined, page, rest[0] as object)
    if (done === undefined) return rendered
    rendered.then(html => done(null, html), done)
  }
  view.clearCache = () => {
    stockView.clearCache()
    views.engine.invalidate()
  }

  app.decorate(propertyName, view)
  app.decorateReply(propertyName, async function (this: FastifyReply, page: unknown, data?: object) {
    return this.send(await render(this, page, data).catch((error: unknown) => error))
  })
  app.decorateReply(asyncPropertyName, function (this: FastifyReply, page: unknown, data?: object) {
    return render(this, page, data)
  })
  app.decorateReply(`${propertyName}Block`, async function (this: FastifyReply, page: unknown, block: string, data?: object) {
    if (typeof block !== 'string') throw fault('FST_TH_ARGUMENT', `The name of the block is ${show(block)}.`, 'Call `viewBlock(page, block, data)`.')
    const raw = (page as { raw?: unknown } | undefined)?.raw
    return render(this, raw === undefined ? page : new stock.Template(String(raw), views.engine.env), data, block)
  })
  app.decorateReply(`${propertyName}Component`, function (this: FastifyReply, name: string, props?: object) {
    return render(this, { render: (data: Data, done: Callback) => run(data, views.component(name, props), done) })
  })
}

/** @fastify/view would make `reply.locals` in a hook, for each request. Made on first use, it costs other routes nothing. */
function decorateLocals (app: FastifyInstance): void {
  const kLocals = Symbol('fastify-tag-helpers.locals')
  type Holder = FastifyReply & { [kLocals]?: unknown }
  app.decorateReply('locals', {
    getter (this: Holder) {
      return (this[kLocals] ??= {})
    },
    setter (this: Holder, locals: unknown) {
      this[kLocals] = locals
    }
  })
}

function verified (page: unknown): unknown {
  const { raw, render } = Object(page) as { raw?: unknown, render?: unknown }
  if (typeof page === 'string' ? page !== '' : typeof render === 'function') return page
  // @fastify/view takes an empty template for none.
  if (raw !== undefined && raw !== null) return raw === '' ? { raw: Buffer.alloc(0) } : page
  throw fault('FST_TH_ARGUMENT', `The page to render is ${show(page)}.`, 'Give the name of a template, or `{ raw: source }`.')
}
