// The devtools plugin: the error page, the component gallery, the asset inspector and live reload.
import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import type { Suite } from '../lib/app/suite.js'
import { anything, boolean, callback, matching, shape, text } from '../lib/support/checks.js'
import { fault, type TagHelpersError } from '../lib/support/errors.js'
import { isHtmlReply } from './finishing.js'
import { pagesFor } from './request-state.js'
import { suiteOf, withSuite } from './suite.js'
import './index.js'

export interface DevtoolsOptions {
  /** Where the pages are, below the Fastify prefix. The default is `'/_devtools'`. */
  prefix?: string
  /**
   * A template of the app to put around each example, for its site-wide styles and stacks.
   * It prints `{{ example }}`.
   */
  layout?: string
  /**
   * Lets more clients see the pages and the error page. A client on this machine that asks for a local host always may.
   * It may be async.
   */
  allow?: (request: FastifyRequest) => unknown
  /** Reloads the open pages when a template or script changes or the server restarts, and swaps a changed sheet. */
  reload?: boolean
}

const checkOptions = shape({
  prefix: matching('a path such as "/_devtools"', /^(?:\/[\w.~-]+)+\/?$/),
  layout: text,
  allow: callback,
  reload: boolean,
  logLevel: anything,
  logSerializers: anything
})

const devtools: FastifyPluginAsync<DevtoolsOptions> = async (app, options) => {
  checkOptions(options, '')

  await withSuite(app, 'devtools', async suite => {
    // The pages show source code, so either sign of production is enough.
    if (process.env.NODE_ENV === 'production') return
    if (suite.views.some(({ settings }) => settings.production)) return
    await install(app, suite, options)
  })
}

/** A context inside that of the devtools may have views of its own, and those may be for production. */
function suiteFor ({ server }: FastifyRequest): Suite | undefined {
  const suite = suiteOf(server)
  return suite?.assets.production ? undefined : suite
}

async function install (app: FastifyInstance, suite: Suite, options: DevtoolsOptions): Promise<void> {
  const {
    allowFraming, describeError, Gallery, Inspector, isForDevelopers, isLocal, DevPages, readOwn, wantsPage
  } = await import('../lib/tooling/devtools/index.js')

  const prefix = (options.prefix ?? '/_devtools').replace(/\/$/, '')
  const mount = app.prefix.replace(/\/$/, '') + prefix
  const pages = new DevPages(suite.assets, mount)
  const gallery = new Gallery(suite, options.layout)
  const inspector = new Inspector()
  const errors = new WeakMap<FastifyRequest, unknown>()
  const errorPages = new WeakSet<FastifyReply>()

  async function maySee (request: FastifyRequest): Promise<boolean> {
    return isLocal(request) || Boolean(await options.allow?.(request))
  }

  async function refuseOthers (request: FastifyRequest): Promise<void> {
    if (await maySee(request)) return
    throw fault(
      'FST_TH_FORBIDDEN',
      'The devtools are for a browser on the machine of the server.',
      'Open them at localhost, or let this request in with their option `allow`.'
    )
  }

  /** Undefined for a client that may not see it. */
  async function errorPage (own: Suite, reply: FastifyReply, error: TagHelpersError): Promise<string | undefined> {
    if (!await maySee(reply.request)) return undefined

    const { method, url } = reply.request
    const html = await pages.render(reply, 'error', { request: `${method} ${url}`, error: describeError(own, error) })

    errorPages.add(reply.code(error.statusCode))
    return html
  }

  // Hooks, and no error handler: the app's own still runs and logs, and only what it sends is replaced.
  app.addHook('onError', async (request, _reply, error) => {
    errors.set(request, error)
  })

  app.addHook('onSend', (request, reply, payload, done) => {
    const error = errors.get(request)
    if (!isForDevelopers(error) || !wantsPage(request.headers.accept)) return done()

    const own = suiteFor(request)
    if (own === undefined) return done()

    errorPage(own, reply, error).then(html => done(null, html ?? payload), (failure: unknown) => {
      request.log.warn({ err: failure }, 'The devtools could not show this error.')
      done(null, payload)
    })
  })

  app.addHook('onResponse', async (request, reply) => {
    const own = suiteFor(request)
    if (own === undefined) return

    const isOurPage = request.routeOptions.url?.startsWith(`${mount}/`) || isForDevelopers(errors.get(request))
    if (isOurPage) return

    const rendered = pagesFor(request, own.assets)
    if (rendered.isEmpty || !isHtmlReply(reply)) return

    const routeAssets = errors.has(request) ? undefined : request.routeOptions.config.assets
    inspector.record(reply, rendered, routeAssets)
  })

  // `hide` keeps the routes out of what @fastify/swagger publishes.
  const schema: object = { hide: true }
  // The route's own `preHandler` follows those of the app, so `allow` knows who has signed in.
  const route = { schema, preHandler: refuseOthers }

  if (options.reload === true) {
    const { registerLiveReload } = await import('./live-reload.js')
    registerLiveReload(app, {
      prefix,
      route,
      suiteFor,
      maySee,
      base: request => pages.base(request),
      isErrorPage: reply => errorPages.has(reply)
    })
  }

  app.register(async start => {
    start.get('/', route, (request, reply) => reply.redirect(`${pages.base(request)}/components`))
  }, { prefix })

  app.get(`${prefix}/components`, route, async (_request, reply) => {
    return pages.render(reply, 'components', { components: await gallery.components() })
  })

  app.get<{ Querystring: { page?: string } }>(`${prefix}/assets`, route, (request, reply) => {
    const page = inspector.pages.find(({ id }) => String(id) === request.query.page) ?? inspector.pages[0]
    return pages.render(reply, 'assets', { pages: inspector.pages, page })
  })

  app.get(`${prefix}/frame.css`, route, (_request, reply) => reply.type('text/css').send(readOwn('frame.css')))

  app.get<{ Querystring: Record<string, unknown> }>(`${prefix}/example`, {
    ...route,
    onSend: async (_request, reply) => allowFraming(reply)
  }, async (request, reply) => {
    const html = await gallery.example(reply, pagesFor(request, suite.assets), request.query)
    return html ?? reply.code(404).type('text/plain').send('There is no such example.')
  })
}

/** Outside production: adds an error page for templates, `/_devtools/components` and `/_devtools/assets`. */
export default fastifyPlugin(devtools, { name: 'fastify-tag-helpers/devtools', fastify: '5.x' })
