// What we keep for a request. It is not in `reply.locals`, since apps assign that anew.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { Collector } from '../lib/assets/collector.js'
import type { AssetSystem } from '../lib/assets/system.js'
import { Pages } from '../lib/reply/pages.js'

export interface RequestState {
  readonly pages: Pages
  /** Whether the not-found handler had the request when it was last asked for its pages. */
  is404: boolean
  minify: ((html: string) => string | Promise<string>) | undefined
  /** The page that a streamed reply starts with. An `onSend` hook can still change it. */
  streamed?: { html: string }
}

const kState = Symbol('fastify-tag-helpers.state')
/** How much was collected when the handler began. Hooks declare for every page, so an error page keeps that much. */
const kBeforeHandler = Symbol('fastify-tag-helpers.beforeHandler')

type Request = FastifyRequest & { [kState]?: RequestState | null, [kBeforeHandler]?: number | null }

/** False for a context inside one that has the plugin, which inherits the decorators and hooks. */
export function decorateState (app: FastifyInstance): boolean {
  if (app.hasRequestDecorator(kState)) return false

  app.decorateRequest(kState, null)
  app.decorateRequest(kBeforeHandler, null)
  return true
}

/** Undefined for a request that has used nothing of ours. */
export function stateOf (request: Request): RequestState | undefined {
  return request[kState] ?? undefined
}

export function pagesFor (request: Request, system: AssetSystem): Pages {
  const { is404 } = request
  request[kState] ??= { pages: new Pages(new Collector(system, request)), is404, minify: undefined }
  const state = request[kState]

  // The handler has called `reply.callNotFound()`.
  if (is404 && !state.is404) dropHandlerWork(request, state.pages)
  state.is404 = is404

  return state.pages
}

export function noteHandler (request: Request): void {
  request[kBeforeHandler] = request[kState]?.pages.collector.size ?? 0
}

/** A route that was added before the plugin does not note its handler, so its first render stands for that. */
export function noteFirstRender (request: Request): void {
  if (request[kBeforeHandler] === null) noteHandler(request)
}

/** For an error or not-found page. */
export function dropHandlerWork (request: Request, pages: Pages): void {
  pages.dropAfter(request[kBeforeHandler] ?? Infinity)
}
