// Renders a view inside a real request, for a test.
import { randomUUID } from 'node:crypto'
import type { FastifyInstance, FastifyReply, FastifyRequest, LightMyRequestResponse } from 'fastify'
import { contextsOf, requestListeners, rootOf, testable, viewTests, type PluginContext } from '../app/contexts.js'
import type { AssetList } from '../assets/declare/host.js'
import { repeatUids } from '../reply/ids.js'
import { object, rule, shape, show, text } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { isFastify } from './is-fastify.js'

export interface RenderOptions {
  /** The request's path and query. The default is `/`. */
  url?: string
  headers?: Record<string, string | string[] | undefined>
  /** Which registration renders, where a context has several. The default is its first. */
  propertyName?: string
}

export interface Rendered {
  /** The body of the reply. */
  html: string
  /** The page's scripts and styles, in their final order. */
  assets: AssetList
}

/** Gives the HTML to send. */
type Renderer = (reply: FastifyReply) => Promise<string>

/** The part of Fastify's record of a route that one request gets a copy of. */
interface RouteContext {
  handler: (request: FastifyRequest, reply: FastifyReply) => unknown
  onError: unknown[] | null
}

/** Tells our request from others. It is gone before the app's hooks after the plugin run. */
const HEADER = 'x-tag-helpers-render'

viewTests.possible = true

const renderOptions = shape({
  url: rule('a path such as "/me?tab=2"', value => typeof value === 'string' && value.startsWith('/')),
  headers: object,
  propertyName: text
})

/** Sends a request through the app, with `renderer` in place of whatever handler it would reach. */
export async function renderInRequest (
  app: FastifyInstance,
  options: RenderOptions,
  renderer: Renderer
): Promise<{ html: string, request: FastifyRequest }> {
  if (!isFastify(app)) {
    const fix = 'Call `render(app, page, data)` with a Fastify instance.'
    throw fault('FST_TH_ARGUMENT', `The app is ${show(app)}.`, fix)
  }
  renderOptions(options, '')

  const { url = '/' } = options
  const token = randomUUID()
  const headers = { ...withoutCompression(options.headers ?? {}), [HEADER]: token }
  await readyToRender(app)

  const inner = innerContextFor(app, options.url)
  const errors: unknown[] = []
  let ownRequest: FastifyRequest | undefined
  let hasRendered = false

  function onRequest (request: FastifyRequest): void {
    if (request.raw.headers[HEADER] !== token) return
    delete request.raw.headers[HEADER]

    if (inner !== undefined) {
      // A sibling with the same prefix has the route, and other templates.
      if (request.server !== inner.app) return
      restoreUrl(request, url)
    }

    ownRequest = request
    repeatUids(request)
    replaceHandler(request, errors, async (_request, reply) => {
      const html = await renderer(reply)
      hasRendered = true
      return html
    })
  }

  requestListeners.add(onRequest)
  const injected = app.inject({ url: inner === undefined ? url : urlInto(inner, url), headers })
  const response = await injected.finally(() => requestListeners.delete(onRequest))

  if (errors.length > 0) throw errors[0]
  if (ownRequest !== undefined && hasRendered) return { html: response.body, request: ownRequest }
  throw answeredEarly(url, response, ownRequest !== undefined)
}

/** The key that ties a reply's tags to that reply is random, and would spoil a snapshot. */
export function repeatable (rendered: Rendered, key: string): Rendered {
  if (key === '') return rendered
  return JSON.parse(JSON.stringify(rendered).replaceAll(key, '0'.repeat(key.length)))
}

/** The result is text, so no hook is to compress it. */
function withoutCompression<Value> (headers: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => name.toLowerCase() !== 'accept-encoding'))
}

async function readyToRender (app: FastifyInstance): Promise<void> {
  await rootOf(app).ready()

  if (contextsOf(app).length === 0) {
    throw fault('FST_TH_ARGUMENT', 'The app does not have the plugin.', 'Register fastify-tag-helpers on it first.')
  }
  if (!testable.has(app.server)) {
    const problem = 'The app was built for production before `render` was imported.'
    throw fault('FST_TH_REGISTRATION', problem, 'Import fastify-tag-helpers/testing first.')
  }
}

/**
 * A request that matches no route stays in the root context. Where only an inner context has the plugin, the request
 * must be led into that one.
 */
function innerContextFor (app: FastifyInstance, url: string | undefined): PluginContext | undefined {
  const root = rootOf(app)
  if (url !== undefined && root.findRoute({ method: 'GET', url }) !== null) return undefined

  const contexts = contextsOf(app)
  const around = contexts.findLast(context => isWithin(app, context.app))
  const only = contexts.length === 1 ? contexts[0] : undefined

  const context = around ?? only
  return context?.app === root ? undefined : context
}

/** Fastify makes each context with the one around it as its prototype. */
function isWithin (app: FastifyInstance, outer: FastifyInstance): boolean {
  return app === outer || Object.prototype.isPrototypeOf.call(outer, app)
}

/** A URL with the query of `url` that reaches a context, by its route for asset files. */
function urlInto ({ suite }: PluginContext, url: string): string {
  const query = url.replace(/^[^?]*/, '')
  return `${suite.assets.files.path}-${query}`
}

/** Hides from the app that the request came by the route for asset files. */
function restoreUrl (request: FastifyRequest, url: string): void {
  request.raw.url = url
  delete Object(request.params)['*']
}

/** Fastify has no public way to run all the hooks of a route and then another handler. */
function replaceHandler (request: FastifyRequest, errors: unknown[], handler: RouteContext['handler']): void {
  const key = Object.getOwnPropertySymbols(request).find(symbol => symbol.description === 'fastify.context')
  if (key === undefined) {
    throw fault('FST_TH_REGISTRATION', '`render` does not know this release of Fastify.', 'Update fastify-tag-helpers.')
  }

  function noteError (_request: unknown, _reply: unknown, error: unknown, done: () => void): void {
    errors.push(error)
    done()
  }

  const route: RouteContext = Reflect.get(request, key)
  const onError = [noteError, ...route.onError ?? []]
  Reflect.set(request, key, Object.assign(Object.create(route), { handler, onError }))
}

function answeredEarly (url: string, response: LightMyRequestResponse, reachedPlugin: boolean): Error {
  const { statusCode, headers: { location }, body } = response
  const answer = location === undefined ? `${statusCode} ${show(body)}` : `${statusCode}, to ${String(location)}`
  const problem = `The request for ${url} was answered before the view could render: ${answer}.`

  const fix = !reachedPlugin && statusCode === 404
    ? 'Give the `url` of a route in the context that has the plugin.'
    : 'Give the `headers` that the app\'s hooks ask for, or another `url`.'
  return fault('FST_TH_ARGUMENT', problem, fix)
}
