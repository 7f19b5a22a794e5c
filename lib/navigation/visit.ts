// The tree as one request sees it: its params, titles and rights.
import type { FastifyBaseLogger, FastifyRequest } from 'fastify'
import { isSafe } from '../html/markup.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import { buildMenu } from './menu.js'
import { isSamePath } from './pattern.js'
import { pickParams, type Site } from './site.js'
import { navOf } from './strays.js'
import { describeNode, type NavNode } from './tree.js'
import type { Crumb, MenuItem, MenuOptions, NavRequest, RequestNav, RouteParams } from './types.js'
import { toText } from './url.js'

const NO_PARAMS: RouteParams = Object.freeze({})

export class Visit implements RequestNav {
  /** The request has failed, so what renders now is its error page. */
  failed = false
  /** The request has passed every hook before its handler. */
  admitted = false
  readonly #renamed = new Map<NavNode, string>()
  readonly #titles = new Map<NavNode, Promise<string | undefined>>()
  readonly #verdicts = new Map<NavNode, Promise<unknown>>()

  constructor (readonly site: Site, private readonly request: NavRequest) {}

  get current (): string | undefined {
    return this.node?.id
  }

  /** For links back to this page. "/customers/" reaches "/customers/:id", but gives that node no URL. */
  get currentWithUrl (): string | undefined {
    const { node } = this
    if (node?.pattern === undefined) return node?.id
    return this.#pathOf(node) === undefined ? undefined : node.id
  }

  /** Read anew each time, since `reply.callNotFound()` moves a request to another route. */
  get node (): NavNode | undefined {
    const nav = navOf(this.request.routeOptions)
    if (!nav) return undefined
    return this.site.tree.get(typeof nav === 'string' ? nav : nav.id)
  }

  url (id: string, params?: object): string {
    return this.#url(id, params, undefined)
  }

  /** For templates, which cannot catch an error: one bad record gives a dead link, and the page is served. */
  urlInPage (id: unknown, params: unknown): string {
    return this.#url(id, params, this.request.log)
  }

  /** All that a link to a node depends on, beside the params that it is `given`. */
  inheritedBy (id: string, given: string[]): unknown[] {
    const node = this.site.tree.get(id)
    const inherited = Object.entries(this.#paramsOf(node)).filter(([name]) => !given.includes(name))
    return [node.path ?? node.url, ...inherited.map(([, value]) => toText(value))]
  }

  setTitle (id: string, text: string | number): void {
    const node = this.site.tree.get(id)
    const title = toTitle(text)
    if (title === undefined) {
      throw fault('FST_TH_ARGUMENT', `The title for \`${id}\` is ${show(text)}.`, 'Give a string or a number.')
    }
    this.#renamed.set(node, title)
  }

  async allows (id: string): Promise<boolean> {
    for (const guard of this.site.tree.get(id).guards) {
      if (!await this.passes(guard)) return false
    }
    return true
  }

  async breadcrumbs (): Promise<Crumb[]> {
    const current = this.node
    const shown: NavNode[] = []
    for (const node of current?.trail ?? []) {
      if (node.allow !== undefined && !await this.passes(node)) break
      if (this.#mustHideTitle(node)) break
      shown.push(node)
    }

    const crumbs = await Promise.all(shown.map(node => this.crumb(node, this.link(node), current)))
    return crumbs.filter(crumb => crumb !== undefined)
  }

  menu (options?: MenuOptions): Promise<MenuItem[]> {
    return buildMenu(this, options)
  }

  /** Drops what was worked out before the app's hooks had said who the user is. */
  forget (): void {
    this.#verdicts.clear()
    this.#titles.clear()
  }

  /** Whether a node's own `allow` lets the request in. It is asked once. */
  passes (node: NavNode): Promise<unknown> {
    return this.#once(this.#verdicts, node, async () => node.allow?.(this.request, this.#textsOf(node)))
  }

  /** Where a node leads from this page, if anywhere. */
  link (node: NavNode): string | undefined {
    return node.linkable && node.pattern !== undefined ? this.#pathOf(node) : node.url
  }

  /** Undefined for a node with no title. */
  async crumb (node: NavNode, url: string | undefined, current: NavNode | undefined): Promise<Crumb | undefined> {
    const title = this.#renamed.get(node) ?? await this.#once(this.#titles, node, () => this.#titleOf(node))
    return title === undefined ? undefined : { id: node.id, title, url, current: node === current, data: node.data }
  }

  /** Translates a text of our own markup. */
  async label (text: string): Promise<string> {
    return await this.#tolerate(this.#translate(text), `the translation of "${text}"`) ?? text
  }

  /** A request that a hook refused must not learn from its error page what the record is called. */
  #mustHideTitle (node: NavNode): boolean {
    const wasRefused = this.failed && !this.admitted
    return wasRefused && typeof node.title === 'function' && !this.#renamed.has(node)
  }

  #pathOf (node: NavNode): string | undefined {
    const path = this.site.fill(node, NO_PARAMS, this.#paramsOf(node))
    return typeof path === 'string' ? path : undefined
  }

  #url (id: unknown, params: unknown, warnTo: FastifyBaseLogger | undefined): string {
    const node = this.site.tree.get(id)
    const inherited = this.#paramsOf(node)
    // By value, since a node's `params` may have taken it from a param of another name.
    const isSent = (name: string): boolean => {
      const sent = Object.values<unknown>(this.request.params ?? {})
      return inherited[name] !== undefined && sent.includes(inherited[name])
    }
    return this.site.url(node, params, inherited, { isSent, warnTo })
  }

  async #translate (text: string): Promise<string> {
    return toTitle(await this.site.translate?.(text, this.request)) ?? text
  }

  async #titleOf (node: NavNode): Promise<string | undefined> {
    if (typeof node.title !== 'function') return node.title && this.#translate(node.title)

    const value = await node.title(this.request, this.#textsOf(node))
    const title = toTitle(value)
    if (title !== undefined || value === undefined || value === null) return title

    const problem = `The \`title\` of ${describeNode(node)} gave ${show(value)}.`
    throw fault('FST_TH_ARGUMENT', problem, 'Return a string, a number or null.')
  }

  #paramsOf (node: NavNode): RouteParams {
    const names = node.pattern?.names
    if (names === undefined || names.length === 0) return NO_PARAMS

    const { request } = this
    // The not-found route has the whole path as its wildcard.
    const asked = request.is404 ? undefined : request.params
    const mapped = this.#mappedParams(node)
    const defaults = this.site.defaults(request)
    const params = pickParams(names, mapped, asked, defaults)

    // "/" matches "/:lang", with an empty value.
    for (const name of names) {
      if (params[name] === '') params[name] = defaults[name] ?? ''
    }
    return params
  }

  /** What the node's `params` gives. On its own route the request's params are the truth, which `allow` must judge. */
  #mappedParams (node: NavNode): RouteParams | undefined {
    if (node.params === undefined || isSamePath(this.request.routeOptions.url, node.path)) return undefined
    return node.params(this.request) ?? undefined
  }

  /** A schema may turn an id into a number on one route and not on the next. A callback gets the same on both. */
  #textsOf (node: NavNode): Record<string, string> {
    const entries = Object.entries(this.#paramsOf(node)).map(([name, value]) => [name, toText(value)])
    return Object.fromEntries(entries.filter(([, text]) => text !== undefined))
  }

  #once<T> (results: Map<NavNode, Promise<T>>, node: NavNode, work: () => Promise<T>): Promise<T | undefined> {
    const result = getOrMake(results, node, work)
    return this.#tolerate(result, `the navigation node "${node.id}"`)
  }

  /** The error page shares the layout, and must not fail for the reason that the page did. */
  #tolerate<T> (result: Promise<T>, what: string): Promise<T | undefined> {
    if (!this.failed) return result
    return result.catch((err: unknown) => {
      // A title that finds no record is no fault of the app, and a crawler would fill the log.
      const level = Object(err).statusCode < 500 ? 'debug' : 'warn'
      this.request.log[level]({ err }, `The error page leaves out ${what}`)
      return undefined
    })
  }
}

/** Undefined outside a request, and in a context that lacks the plugin. */
export function findVisit (request: FastifyRequest | undefined): Visit | undefined {
  const { nav }: { nav?: unknown } = Object(request)
  return nav instanceof Visit ? nav : undefined
}

function toTitle (value: unknown): string | undefined {
  const isNumber = typeof value === 'number' || typeof value === 'bigint'
  return typeof value === 'string' || isNumber || isSafe(value) ? String(value) : undefined
}
