// Gives each request its collector, and puts what that collected into the reply.
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteHandlerMethod } from 'fastify'
import type { NunjucksOptions } from '../lib/app/options.js'
import { Collector } from '../lib/assets/collector.js'
import { RequestAssets } from '../lib/assets/declare/api.js'
import { verifyRoute, type RouteAssets } from '../lib/assets/declare/route.js'
import { KEY_HEADER } from '../lib/assets/print/secrets.js'
import type { AssetSystem } from '../lib/assets/system.js'
import { asksForFragment, varyOnFragment } from '../lib/reply/fragments.js'
import { describeRoute } from '../lib/support/routes.js'
import { suiteOf } from './suite.js'

/** What we keep for a request. It is not in `reply.locals`, since apps assign that anew. */
interface State {
  collector: Collector | undefined
  is404: boolean
  /** `isFragment` was read. */
  varies: boolean
  minify: ((html: string) => string | Promise<string>) | undefined
}

const kState = Symbol('fastify-tag-helpers.state')
/** How much was collected when the handler began. Hooks declare for every page, so an error page keeps that much. */
const kBeforeHandler = Symbol('fastify-tag-helpers.beforeHandler')
const kSend = Symbol('fastify-tag-helpers.send')

type Reply = FastifyReply & { [kSend]: ((payload?: unknown) => FastifyReply) | null }
type Request = FastifyRequest & { [kState]: State | null, [kBeforeHandler]: number | null }

function stateOf (request: FastifyRequest): State {
  return ((request as Request)[kState] ??= { collector: undefined, is404: false, varies: false, minify: undefined })
}

export function collectorFor (request: FastifyRequest, system: AssetSystem): Collector {
  const state = stateOf(request)
  // The handler has called `reply.callNotFound()`.
  if (state.collector !== undefined && !state.is404 && request.is404) abandon(state.collector, request)
  state.is404 = request.is404
  return (state.collector ??= new Collector(system, request))
}

export function registerAssets (app: FastifyInstance, system: AssetSystem): void {
  verifyRoutes(app, system)
  // A context inside one that has the plugin inherits these.
  if (app.hasRequestDecorator(kState)) return
  app.decorateRequest(kState, null)
  app.decorateRequest(kBeforeHandler, null)
  app.decorateReply(kSend, null)
  app.decorateRequest('assets', {
    getter () {
      return new RequestAssets(collectorFor(this, suiteOf(this.server)?.assets ?? system))
    }
  })
  app.decorateRequest('isFragment', {
    getter () {
      stateOf(this).varies = true
      return asksForFragment(this.headers)
    }
  })

  // @fastify/websocket calls the handler of such a route with a socket.
  app.addHook('onRoute', route => { if (!('websocket' in route)) route.handler = noting(route.handler) })
  app.addHook('onError', (request, _reply, _error, done) => {
    abandon(collectorFor(request, suiteOf(request.server)?.assets ?? system), request)
    done()
  })
  app.addHook('onSend', (request, reply, payload, done) => {
    const state = (request as Request)[kState]
    if (state === null) return done()
    if (state.varies) reply.header('vary', varyOnFragment(reply.getHeader('vary')))
    if (state.collector?.hasPages !== true) return done()
    let html: unknown
    try {
      html = finish(state.collector, reply, payload)
      if (!system.production) for (const warning of state.collector.warnings(html)) request.log.warn(warning)
    } catch (error) {
      return done(error as Error)
    }
    if (html === payload) return done()
    // An earlier hook may have described the text as it was.
    reply.removeHeader('etag').removeHeader('content-length')
    if (state.minify === undefined) return done(null, html)
    Promise.resolve(html as string).then(state.minify).then(minified => done(null, minified), done)
  })
}

/** The handler, noting first that it begins. A `preHandler` hook would cost each route of the app several times as much. */
function noting (handler: RouteHandlerMethod): RouteHandlerMethod {
  const noted: RouteHandlerMethod = function (request, reply) {
    (request as Request)[kBeforeHandler] = (request as Request)[kState]?.collector?.size ?? 0
    // In `reply.send(await reply.viewAsync(…))`, `send` is looked up before the render begins.
    finishWhenSent(reply)
    return handler.call(this, request, reply)
  }
  return Object.defineProperty(noted, 'name', { value: handler.name })
}

/** For an error or not-found page. A route that was added before the plugin does not note its handler, so its first render stands for that. */
function abandon (collector: Collector, request: FastifyRequest): void {
  collector.dropAfter((request as Request)[kBeforeHandler] ?? Infinity)
}

/** The first render of a request calls this. */
export function bindReply (collector: Collector, reply: FastifyReply, options: NunjucksOptions | undefined): void {
  collector.reply = reply;
  (reply.request as Request)[kBeforeHandler] ??= collector.size
  finishWhenSent(reply)
  const minifier = options?.useHtmlMinifier
  if (minifier !== undefined && options?.pathsToExcludeHtmlMinifier?.includes(reply.request.routeOptions.url!) !== true) {
    stateOf(reply.request).minify = html => minifier.minify(html, options?.htmlMinifierOptions as never)
  }
}

/**
 * Hooks that were added before ours, such as that of @fastify/etag, must see the final text too. So a reply that
 * rendered is finished as it is sent, and our hook adds only what was declared even later.
 */
function finishWhenSent (reply: FastifyReply): void {
  if ((reply as Reply)[kSend] !== null) return
  (reply as Reply)[kSend] = reply.send
  reply.send = sendFinished
}

function sendFinished (this: FastifyReply, payload?: unknown): FastifyReply {
  const state = (this.request as Request)[kState]
  let finished = payload
  // A render sets the type, but its result may be sent as a part of JSON.
  if (state?.collector?.hasPages === true && isData(payload) && isHtmlReply(this)) this.removeHeader('content-type')
  // A minifier may be async, so with one all is left to the hook.
  if (state?.collector?.hasPages === true && state.minify === undefined) {
    try {
      finished = finish(state.collector, this, payload)
    } catch (error) {
      finished = error
    }
  }
  return (this as Reply)[kSend]!.call(this, finished)
}

function finish (collector: Collector, reply: FastifyReply, payload: unknown): unknown {
  // An empty reply stays empty, unless it is a render that only declared assets.
  const hasText = typeof payload === 'string' && (payload !== '' || collector.rendered(''))
  const finished = hasText && isHtmlReply(reply) ? collector.finish(payload) : payload
  if (collector.key !== undefined) reply.header(KEY_HEADER, collector.key)
  return finished
}

export function isHtmlReply (reply: FastifyReply): boolean {
  return /^text\/html\b/i.test(String(reply.getHeader('content-type')))
}

function isData (payload: unknown): boolean {
  return Array.isArray(payload) || (typeof payload === 'object' && payload !== null && Object.getPrototypeOf(payload) === Object.prototype)
}

function verifyRoutes (app: FastifyInstance, system: AssetSystem): void {
  const routes: Array<{ context: FastifyInstance, config: RouteAssets, label: string }> = []
  app.addHook('onRoute', function (route) {
    if (route.config?.assets !== undefined) routes.push({ context: this, config: route.config.assets, label: `The route ${describeRoute(route)}` })
  })
  app.addHook('onReady', async () => {
    for (const { context, config, label } of routes.splice(0)) {
      if (suiteOf(context)?.assets === system) verifyRoute(config, system.libraries, label)
    }
  })
}
