// One registration of the plugin: its tree, its options, and URLs by id.
import type { FastifyBaseLogger, FastifyRequest } from 'fastify'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { describeNode, Tree, type NavNode } from './tree.js'
import type { NavigationOptions, NavRequest, RouteParams } from './types.js'
import { buildPath, buildQuery, isAbsent, Unfit, type OnUnfit } from './url.js'

interface UrlOptions {
  /** Tells whether the client chose the inherited value of a param. */
  isSent?: (name: string) => boolean
  /** With this, a given value that no URL can hold makes a dead link and a warning here, and no error. */
  warnTo?: FastifyBaseLogger
}

/** U+FFFD. An empty link would lead to the current page, and a form would post there. This leads to no record. */
const REPLACEMENT = encodeURIComponent('\uFFFD')

export class Site {
  readonly tree = new Tree()
  /** The origin, with no slash at its end. */
  readonly baseUrl: string | undefined
  readonly translate: NavigationOptions['translate']
  readonly #defaultParams: NonNullable<NavigationOptions['defaultParams']>

  constructor (options: NavigationOptions, readonly maxParamLength: number, readonly log: FastifyBaseLogger) {
    const { baseUrl, translate, defaultParams, nodes = [] } = options
    this.baseUrl = baseUrl && new URL(baseUrl).origin
    this.translate = translate
    this.#defaultParams = typeof defaultParams === 'function' ? defaultParams : { ...defaultParams }
    for (const [index, node] of nodes.entries()) {
      this.tree.add(node, { source: `nodes[${index}]`, linkable: node.url !== undefined })
    }
  }

  defaults (request?: FastifyRequest): RouteParams {
    if (typeof this.#defaultParams !== 'function') return this.#defaultParams
    if (request === undefined) return {}
    return this.#defaultParams(request as NavRequest) ?? {}
  }

  /** The path of a route, from exactly these params. */
  path (node: NavNode, params: RouteParams, onUnfit?: OnUnfit): string | Unfit {
    return buildPath(node.pattern!, params, this.maxParamLength, onUnfit)
  }

  /** The path of a route from `given`, with `inherited` for what that leaves open. */
  fill (node: NavNode, given: RouteParams, inherited: RouteParams, onUnfit?: OnUnfit): string | Unfit {
    const { names, optional } = node.pattern!
    const params = pickParams(names, given, inherited)
    const path = this.path(node, params)
    if (typeof path === 'string') return path

    // Another page's value that does not fit an optional param is no reason to have no link.
    if (optional?.names.every(name => isAbsent(own(given, name)))) {
      return buildPath(optional.without, params, this.maxParamLength, onUnfit)
    }
    return onUnfit === undefined ? path : this.path(node, params, onUnfit)
  }

  url (node: NavNode, given: unknown, inherited: RouteParams, { isSent, warnTo }: UrlOptions = {}): string {
    const params = checkParams(node, given ?? {})
    const replaced: Unfit[] = []
    const replace: OnUnfit = unfit => {
      const isGiven = unfit.names.some(name => own(params, name) !== undefined)
      if (warnTo === undefined || unfit.cause !== 'value' || !isGiven) return unfit
      replaced.push(unfit)
      return REPLACEMENT
    }

    const base = node.pattern === undefined ? this.fixedUrl(node) : this.fill(node, params, inherited, replace)
    if (base instanceof Unfit) {
      // Any client can ask for "/customers/" or "/customers/abc", which is no fault of the server's.
      const blamed = base.names.some(name => own(params, name) === undefined && isSent?.(name))
      throw Object.assign(noUrl(node, base), blamed && { statusCode: 404 })
    }
    const query = buildQuery(params, node.pattern?.names ?? [], replace)
    if (query instanceof Unfit) throw noUrl(node, query)

    for (const unfit of replaced) warnTo?.warn(`${noUrl(node, unfit).message} The link has U+FFFD in its place.`)
    return withQuery(base, query)
  }

  fixedUrl (node: NavNode): string {
    if (node.url !== undefined) return node.url
    const problem = `\`${node.id}\` is a heading, and has no URL.`
    throw fault('FST_TH_UNKNOWN_ROUTE', problem, 'Link to a node below it, or give it a `url`.')
  }
}

/** For each name, the value of the first source that has one. `null` is a value: it switches the later sources off. */
export function pickParams (names: readonly string[], ...sources: Array<RouteParams | undefined>): RouteParams {
  const params: RouteParams = Object.create(null)
  for (const name of names) {
    for (const source of sources) {
      if (params[name] === undefined && source !== undefined) params[name] = own(source, name)
    }
  }
  return params
}

export function noUrl (node: NavNode, { problem, fix }: Unfit): Error {
  return fault('FST_TH_ROUTE_PARAM', `There is no URL for ${describeNode(node)}: ${problem}`, fix)
}

function checkParams (node: NavNode, params: unknown): RouteParams {
  if (isRecord(params) && !(params instanceof Promise)) return params
  const problem = `The params for \`${node.id}\` are ${show(params)}.`
  throw fault('FST_TH_ROUTE_PARAM', problem, 'Give an object, such as { id: 3 }.')
}

/** An outside link may have a query and a fragment of its own. */
function withQuery (url: string, query: string): string {
  if (query === '') return url
  return url.replace(/^[^#]*/, start => `${start}${start.includes('?') ? '&' : '?'}${query}`)
}

/** Getters of a model's class count; what every object inherits does not. */
function own (source: RouteParams, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(source, name) ? undefined : source[name]
}
