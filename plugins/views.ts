// Registers @fastify/view with our engine, and gives `view`, `viewAsync`, `viewBlock` and `viewComponent`.
import fastifyView from '@fastify/view'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { adoptConfigured } from '../lib/app/configure.js'
import { acceptOtherSafeStrings, jinjaCompatWarning } from '../lib/app/other-copies.js'
import type { Start, Views } from '../lib/app/views.js'
import type { EmailOptions } from '../lib/reply/email.js'
import type { Page } from '../lib/reply/pages.js'
import { show } from '../lib/support/checks.js'
import { fault } from '../lib/support/errors.js'
import type { Callback } from '../lib/template/parse/nunjucks.js'
import type { Variables } from '../lib/template/render/frame.js'
import { bindReply } from './finishing.js'
import { pagesFor } from './request-state.js'

type Reply = FastifyReply & { locals?: object }

/** Makes the start of a render from the variables that @fastify/view has put together. */
type Subject = (variables: Variables) => Start
/** With no reply, it renders for `app.view()`. */
type RenderView = (reply: Reply | undefined, subject: Subject, data?: object) => Promise<string>
type StockRender = (reply: Reply | undefined, template: object, data: object | undefined) => Promise<string>

/** For a plugin that starts renders of its own. */
export const renderers = new WeakMap<Views, RenderView>()

export async function registerViews (app: FastifyInstance, views: Views): Promise<void> {
  const { propertyName = 'view', asyncPropertyName = `${propertyName}Async` } = views.settings.given
  if (Object.hasOwn(app, propertyName)) {
    const fix = 'Register this plugin in place of @fastify/view, or give it another `propertyName`.'
    throw fault('FST_TH_REGISTRATION', `This context has \`${propertyName}\` already.`, fix)
  }

  if (!app.hasReplyDecorator('locals')) decorateLocals(app)
  const render = renderer(app, views, await registerStock(app, views))
  renderers.set(views, render)
  configureNunjucks(app, views)

  const pageOf = (page: unknown, block?: string): Subject => variables => views.page(page, variables, block)

  async function renderEmail (page: unknown, data: object | undefined, options: EmailOptions): Promise<string> {
    // Most apps send none, and need not load this.
    const { asEmail, checkEmailOptions } = await import('../lib/reply/email.js')
    checkEmailOptions(options, 'email')
    return asEmail(await render(undefined, pageOf(page), data), options, views.assets.files.store)
  }

  function view (page: unknown, ...rest: unknown[]): Promise<string> | undefined {
    const done = typeof rest.at(-1) === 'function' ? rest.pop() as Callback : undefined
    const [data, options] = rest as [object?, { email?: EmailOptions }?]
    const email = options?.email
    const rendered = email === undefined ? render(undefined, pageOf(page), data) : renderEmail(page, data, email)
    if (done === undefined) return rendered

    rendered.then(html => done(null, html), done)
  }
  view.clearCache = () => views.engine.invalidate()
  app.decorate(propertyName, view)

  app.decorateReply(propertyName, async function (this: Reply, page: unknown, data?: object) {
    const htmlOrError = await render(this, pageOf(page), data).catch((error: unknown) => error)
    return this.send(htmlOrError)
  })

  app.decorateReply(asyncPropertyName, function (this: Reply, page: unknown, data?: object) {
    return render(this, pageOf(page), data)
  })

  app.decorateReply(`${propertyName}Block`, async function (this: Reply, page: unknown, block: string, data?: object) {
    if (typeof block === 'string') return render(this, pageOf(page, block), data)
    throw fault('FST_TH_ARGUMENT', `The name of the block is ${show(block)}.`, 'Call `viewBlock(page, block, data)`.')
  })

  app.decorateReply(`${propertyName}Component`, function (this: Reply, name: string, props?: object) {
    return render(this, () => views.component(name, props))
  })
}

/** In the order of @fastify/view: the engine's `configure`, and then `onConfigure`. */
function configureNunjucks (app: FastifyInstance, { settings: { given, configured }, engine }: Views): void {
  const nunjucks = given.engine?.nunjucks

  acceptOtherSafeStrings(engine.env, nunjucks)
  if (configured !== undefined) adoptConfigured(engine, configured, message => app.log.warn(message))
  given.options?.onConfigure?.(engine.env as never)

  app.addHook('onReady', async () => {
    const warning = jinjaCompatWarning(nunjucks)
    if (warning !== undefined) app.log.warn(warning)
  })
}

/** @fastify/view's own decorators get names that only we know, and ours wrap them. */
async function registerStock (app: FastifyInstance, { settings, engine }: Views): Promise<StockRender> {
  const { defaultContext, charset, options } = settings.given
  const kApp = Symbol('fastify-tag-helpers.view')
  const kReply = Symbol('fastify-tag-helpers.viewAsync')

  await app.register(fastifyView, {
    defaultContext,
    charset,
    engine: { nunjucks: { configure: () => engine.env } },
    options: { ...options, onConfigure: undefined },
    propertyName: kApp as never,
    asyncPropertyName: kReply as never
  })

  type Decorated = Record<symbol, (template: object, data: object | undefined) => Promise<string>>
  return (reply, template, data) => {
    const owner: Decorated = Object(reply ?? app)
    return owner[reply === undefined ? kApp : kReply]!(template, data)
  }
}

function renderer (app: FastifyInstance, views: Views, renderStock: StockRender): RenderView {
  const { given, production } = views.settings

  return async (reply, subject, data) => {
    const pages = reply === undefined ? views.newPages() : pagesFor(reply.request, views.assets)
    if (reply !== undefined && pages.collector.reply === undefined) bindReply(pages, reply, given.options)

    // @fastify/view is given an object and not a name, since all its registrations share one cache of names.
    let page: Page | undefined
    const template = {
      render (variables: Variables, done: Callback): void {
        views.run(pages, reply?.locals, subject(variables), (error, result) => {
          page = result
          done(error, result?.html)
        })
      }
    }

    // The minifier may change the text.
    const html = await renderStock(reply, template, data)
    page!.html = html

    if (reply !== undefined || production) return html
    for (const warning of pages.warnings()) app.log.warn(warning)
    return html
  }
}

/** @fastify/view would make `reply.locals` in a hook, for each request. Made on first use, it costs others nothing. */
function decorateLocals (app: FastifyInstance): void {
  const kLocals = Symbol('fastify-tag-helpers.locals')
  type Holder = FastifyReply & { [kLocals]?: unknown }

  app.decorateReply('locals', {
    getter (this: Holder) {
      this[kLocals] ??= {}
      return this[kLocals]
    },
    setter (this: Holder, locals: unknown) {
      this[kLocals] = locals
    }
  })
}
