// Renders a view inside a real request, for a test.
import { randomUUID } from 'node:crypto'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { contextsOf, requestListeners, rootOf, testable, viewTests, type PluginContext } from '../app/contexts.js'
import type { AssetList } from '../assets/declare/host.js'
import { repeatUids } from '../reply/ids.js'
import { object, rule, shape, show, text } from '../support/checks.js'
import { fault } from '../support/errors.js'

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
export async function renderInRequest (app: FastifyInstance, options: RenderOptions, renderer: Renderer): Promise<{ html: string, request: FastifyRequest }> {
  if (typeof Object(app).inject !== 'function') throw fault('FST_TH_ARGUMENT', `The app is ${show(app)}.`, 'Call `render(app, page, data)` with a Fastify instance.')
  renderOptions(options, '')
  const { url = '/' } = options
  // The result is text, so no hook is to compress it.
  const headers = Object.fromEntries(Object.entries(options.headers ?? {}).filter(([name]) => name.toLowerCase() !== 'accept-encoding'))
  await rootOf(app).ready()
  if (contextsOf(app).length === 0) throw fault('FST_TH_ARGUMENT', 'The app does not have the plugin.', 'Register fastify-tag-helpers on it first.')
  if (!testable.has(app.server)) {
    throw fault('FST_TH_REGISTRATION', 'The app was built for production before `render` was imported.', 'Import fastify-tag-helpers/testing first.')
  }

  const host = hostFor(app, options.url)
  const token = randomUUID()
  const errors: unknown[] = []
  let taken: FastifyRequest | undefined
  let rendered = false
  const listener = (request: FastifyRequest): void => {
    if (request.raw.headers[HEADER] !== token) return
    delete request.raw.headers[HEADER]
    if (host !== undefined) {
      // A sibling with the same prefix has the route, and other templates.
      if (request.server !== host.app) return
      request.raw.url = url
      delete (request.params as Record<string, string>)['*']
    }
    repeatUids(taken = request)
    takeOver(request, errors, async (_request, reply) => {
      const html = await renderer(reply)
      rendered = true
      return html
    })
  }
  requestListeners.add(listener)
  const entry = host === undefined ? url : doorOf(host) + url.replace(/^[^?]*/, '')
  const response = await app.inject({ url: entry, headers: { ...headers, [HEADER]: token } }).finally(() => requestListeners.delete(listener))

  if (errors.length > 0) throw errors[0]
  if (rendered) return { html: response.body, request: taken! }
  const answer = `${response.statusCode}${response.headers.location === undefined ? ` ${show(response.body)}` : `, to ${String(response.headers.location)}`}`
  const inner = taken === undefined && response.statusCode === 404
  throw fault('FST_TH_ARGUMENT', `The request for ${url} was answered before the view could render: ${answer}.`,
    inner ? 'Give the `url` of a route in the context that has the plugin.' : 'Give the `headers` that the app\'s hooks ask for, or another `url`.')
}

/**
 * A request that matches no route stays in the root context. So where only an inner one has the plugin, this gives that
 * context, and the request enters it by its route for asset files.
 */
function hostFor (app: FastifyInstance, url: string | undefined): PluginContext | undefined {
  const root = rootOf(app)
  const contexts = contextsOf(app)
  if (url !== undefined && root.findRoute({ method: 'GET', url }) !== null) return undefined
  const around = contexts.findLast(context => context.app === app || Object.prototype.isPrototypeOf.call(context.app, app))
  const host = around ?? (contexts.length === 1 ? contexts[0] : undefined)
  return host?.app === root ? undefined : host
}

function doorOf ({ suite }: PluginContext): string {
  return `${suite.assets.files.path}-`
}

/** The key that ties a reply's tags to that reply is random, and would spoil a snapshot. */
export function repeatable (rendered: Rendered, key: string): Rendered {
  return key === '' ? rendered : JSON.parse(JSON.stringify(rendered).replaceAll(key, '0'.repeat(key.length))) as Rendered
}

/** Fastify has no public way to run all the hooks of a route and then another handler. */
function takeOver (request: FastifyRequest, errors: unknown[], handler: RouteContext['handler']): void {
  const key = Object.getOwnPropertySymbols(request).find(symbol => symbol.description === 'fastify.context')
  if (key === undefined) throw fault('FST_TH_REGISTRATION', '`render` does not know this release of Fastify.', 'Update fastify-tag-helpers.')
  const own = request as unknown as Record<symbol, RouteContext>
  const noteError = (_request: unknown, _reply: unknown, error: unknown, done: () => void): void => {
    errors.push(error)
    done()
  }
  own[key] = Object.assign(Object.create(own[key]!) as RouteContext, { handler, onError: [noteError, ...own[key]!.onError ?? []] })
}
