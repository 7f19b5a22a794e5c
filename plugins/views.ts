// Registers @fastify/view with our engine, and gives `view`, `viewAsync`, `viewBlock` and `viewComponent`.
import fastifyView from '@fastify/view'
import type { FastifyInstance, FastifyReply } from 'fastify'
import type { Start, Views } from '../lib/app/views.js'
import { Collector, type Page } from '../lib/assets/collector.js'
import { show } from '../lib/support/checks.js'
import { fault } from '../lib/support/errors.js'
import type { Callback } from '../lib/template/parse/nunjucks.js'
import type { Variables } from '../lib/template/render/frame.js'
import { bindReply, collectorFor } from './assets.js'

type StockRender = (page: object, data: object | undefined) => Promise<string>
/** Makes the start of a render from the variables that @fastify/view has put together. */
type Subject = (variables: Variables) => Start

export async function registerViews (app: FastifyInstance, views: Views): Promise<void> {
  const { propertyName = 'view', asyncPropertyName = `${propertyName}Async`, defaultContext, charset, options } = views.settings.given
  if (Object.hasOwn(app, propertyName)) {
    throw fault('FST_TH_REGISTRATION', `This context has \`${propertyName}\` already.`, 'Register this plugin in place of @fastify/view, or give it another `propertyName`.')
  }

  if (!app.hasReplyDecorator('locals')) decorateLocals(app)
  // @fastify/view's own decorators get names that only we know, and ours wrap them.
  const kApp = Symbol(propertyName)
  const kReply = Symbol(asyncPropertyName)
  await app.register(fastifyView, {
    defaultContext,
    charset,
    engine: { nunjucks: { configure: () => views.engine.env } },
    options: { ...options, onConfigure: undefined },
    propertyName: kApp as never,
    asyncPropertyName: kReply as never
  })
  options?.onConfigure?.(views.engine.env as never)
  const stockView = (app as unknown as Record<symbol, StockRender>)[kApp]!

  /** @fastify/view is given a template object and not a name, since it keeps the extensions of names in one cache for all registrations. */
  async function render (reply: FastifyReply | undefined, subject: Subject, data?: object): Promise<string> {
    const collector = reply ? collectorFor(reply.request, views.assets) : new Collector(views.assets, undefined)
    if (reply && collector.reply === undefined) bindReply(collector, reply, options)
    let page: Page | undefined
    const template = {
      render: (variables: Variables, done: Callback) =>
        views.run(collector, (reply as { locals?: object } | undefined)?.locals, subject(variables), (error, result) => done(error, (page = result)?.html))
    }
    // The minifier may change the text.
    const html = await (reply ? (reply as unknown as Record<symbol, StockRender>)[kReply]!(template, data) : stockView(template, data))
    page!.html = html
    if (!reply && !views.settings.production) for (const warning of collector.warnings()) app.log.warn(warning)
    return html
  }

  const pageOf = (page: unknown, block?: string): Subject => variables => views.page(page, variables, block)

  function view (page: unknown, ...rest: unknown[]): Promise<string> | undefined {
    const done = typeof rest.at(-1) === 'function' ? rest.pop() as Callback : undefined
    const rendered = render(undefined, pageOf(page), rest[0] as object)
    if (done === undefined) return rendered
    rendered.then(html => done(null, html), done)
  }
  view.clearCache = () => views.engine.invalidate()

  app.decorate(propertyName, view)
  app.decorateReply(propertyName, async function (this: FastifyReply, page: unknown, data?: object) {
    return this.send(await render(this, pageOf(page), data).catch((error: unknown) => error))
  })
  app.decorateReply(asyncPropertyName, function (this: FastifyReply, page: unknown, data?: object) {
    return render(this, pageOf(page), data)
  })
  app.decorateReply(`${propertyName}Block`, async function (this: FastifyReply, page: unknown, block: string, data?: object) {
    if (typeof block !== 'string') throw fault('FST_TH_ARGUMENT', `The name of the block is ${show(block)}.`, 'Call `viewBlock(page, block, data)`.')
    return render(this, pageOf(page, block), data)
  })
  app.decorateReply(`${propertyName}Component`, function (this: FastifyReply, name: string, props?: object) {
    return render(this, () => views.component(name, props))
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
