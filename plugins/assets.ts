// Gives `request.assets`, `request.isFragment` and `reply.toServerEvent`, and checks the `config.assets` of routes.
import type { FastifyInstance, FastifyRequest, RouteHandlerMethod } from 'fastify'
import { RequestAssets } from '../lib/assets/declare/api.js'
import { verifyRoute, type RouteAssets } from '../lib/assets/declare/route.js'
import type { AssetSystem } from '../lib/assets/system.js'
import type { EventFields } from '../lib/reply/events.js'
import { asksForFragment, FRAGMENT_HEADERS } from '../lib/reply/fragments.js'
import type { Pages } from '../lib/reply/pages.js'
import { show } from '../lib/support/checks.js'
import { fault } from '../lib/support/errors.js'
import { describeRoute } from '../lib/support/routes.js'
import { finishWhenSent, registerFinishing } from './finishing.js'
import { decorateState, dropHandlerWork, noteHandler, pagesFor } from './request-state.js'
import { suiteOf } from './suite.js'

interface RouteWithAssets {
  context: FastifyInstance
  config: RouteAssets
  label: string
}

export function registerAssets (app: FastifyInstance, system: AssetSystem): void {
  verifyRoutes(app, system)
  if (!decorateState(app)) return

  // The request may belong to a context further in, which has registered the plugin again.
  const pagesOf = (request: FastifyRequest): Pages => pagesFor(request, suiteOf(request.server)?.assets ?? system)

  app.decorateRequest('assets', {
    getter () {
      return new RequestAssets(pagesOf(this).collector)
    }
  })
  app.decorateRequest('isFragment', {
    getter () {
      pagesOf(this).varyOn(FRAGMENT_HEADERS)
      return asksForFragment(this.headers)
    }
  })

  // An app that has a decorator of this name keeps it, wherever it adds that.
  app.addHook('onReady', async () => {
    if (app.hasReplyDecorator('toServerEvent')) return

    app.decorateReply('toServerEvent', function (html: string, fields?: EventFields) {
      return toServerEvent(pagesOf(this.request), html, fields ?? {})
    })
  })

  app.addHook('onRoute', route => {
    // @fastify/websocket calls the handler of such a route with a socket.
    if (!('websocket' in route)) route.handler = noting(route.handler)
  })
  app.addHook('onError', (request, _reply, _error, done) => {
    dropHandlerWork(request, pagesOf(request))
    done()
  })
  registerFinishing(app, system.production)
}

function toServerEvent (pages: Pages, html: unknown, fields: EventFields): string {
  const { fragments, serverEvents } = pages.collector.system.options
  if (fragments !== true || serverEvents !== true) {
    const fix = 'Set `assets.fragments` and `assets.serverEvents` to true.'
    throw fault('FST_TH_OPTION', 'The pages of this app cannot load the assets of an event.', fix)
  }

  if (typeof html === 'string') return pages.toEvent(html, fields)
  throw fault('FST_TH_ARGUMENT', `The HTML of the event is ${show(html)}.`, 'Give a string: await the render.')
}

/** The handler, noting first that it begins. A `preHandler` hook would cost each route several times as much. */
function noting (handler: RouteHandlerMethod): RouteHandlerMethod {
  const noted: RouteHandlerMethod = function (request, reply) {
    noteHandler(request)
    // In `reply.send(await reply.viewAsync(…))`, `send` is looked up before the render begins.
    finishWhenSent(reply)
    return handler.call(this, request, reply)
  }
  return Object.defineProperty(noted, 'name', { value: handler.name })
}

function verifyRoutes (app: FastifyInstance, system: AssetSystem): void {
  const routes: RouteWithAssets[] = []

  app.addHook('onRoute', function (route) {
    const config = route.config?.assets
    if (config !== undefined) routes.push({ context: this, config, label: `The route ${describeRoute(route)}` })
  })

  app.addHook('onReady', async () => {
    for (const { context, config, label } of routes.splice(0)) {
      if (suiteOf(context)?.assets === system) verifyRoute(config, system.libraries, label)
    }
  })
}
