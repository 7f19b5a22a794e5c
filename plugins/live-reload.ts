// The hooks and routes of the devtools' option `reload`.
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import type { Suite } from '../lib/app/suite.js'
import { isDocument } from '../lib/html/document.js'
import { isNavigation } from '../lib/reply/fragments.js'
import { Changes } from '../lib/tooling/devtools/reload/changes.js'
import { buildScript, markAsError, withScript } from '../lib/tooling/devtools/reload/page.js'
import { Streams } from '../lib/tooling/devtools/reload/streams.js'
import { isHtmlReply } from './finishing.js'
import { stateOf } from './request-state.js'

/** What live reload asks of the devtools. */
export interface Devtools {
  /** Of their routes, below the Fastify prefix. */
  readonly prefix: string
  /** The options of those routes. */
  readonly route: RouteShorthandOptions
  /** Their path for this request. */
  base (request: FastifyRequest): string
  suiteFor (request: FastifyRequest): Suite | undefined
  maySee (request: FastifyRequest): Promise<boolean>
  isErrorPage (reply: FastifyReply): boolean
}

/** Call it after the hook of the error page is added, so that this one sees that page. */
export function registerLiveReload (app: FastifyInstance, devtools: Devtools): void {
  const changes = new Changes()
  const streams = new Streams(changes)
  /** The version from before a page was rendered, so that a change during the render is not missed. */
  const versions = new WeakMap<FastifyRequest, number>()

  app.addHook('onRequest', async request => {
    const suite = devtools.suiteFor(request)
    if (suite === undefined || !isNavigation(request.headers)) return

    changes.follow(suite)
    await changes.check()
    versions.set(request, changes.version)
  })

  async function withReload (reply: FastifyReply, suite: Suite, html: string): Promise<string> {
    const { request } = reply
    if (!await devtools.maySee(request)) return html
    changes.follow(suite)

    const secrets = stateOf(request)?.pages.collector.printer.secrets
    return withScript(html, reply, {
      base: devtools.base(request),
      version: versions.get(request) ?? changes.version,
      nonce: /"(.+)"/.exec(secrets?.scriptNonce ?? '')?.[1]
    })
  }

  app.addHook('onSend', (request, reply, payload, done) => {
    const suite = devtools.suiteFor(request)
    const streamed = stateOf(request)?.streamed
    const page = typeof payload === 'string' ? payload : streamed?.html
    if (suite === undefined || page === undefined || !isHtmlReply(reply)) return done()

    if (!isNavigation(request.headers)) {
      if (devtools.isErrorPage(reply)) markAsError(reply)
      return done()
    }
    if (!isDocument(page)) return done()

    function send (html: string): void {
      if (page === payload) return done(null, html)

      streamed!.html = html
      done()
    }

    withReload(reply, suite, page).then(send, (error: unknown) => {
      request.log.warn({ err: error }, 'The devtools could not add live reload to this page.')
      done(null, payload)
    })
  })

  app.addHook('preClose', async () => streams.close())

  const route: RouteShorthandOptions = { ...devtools.route, logLevel: 'warn', exposeHeadRoute: false }
  let script: Promise<string> | undefined

  app.get(`${devtools.prefix}/reload.js`, route, async (_request, reply) => {
    script ??= buildScript()
    return reply.type('text/javascript; charset=utf-8').header('cache-control', 'no-cache').send(await script)
  })

  app.get(`${devtools.prefix}/events`, route, (_request, reply) => streams.add(reply))
}
