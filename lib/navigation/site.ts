// One registration of the plugin: its tree, its options, and URLs by id.
import type { FastifyRequest } from 'fastify'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { Tree, type NavNode } from './tree.js'
import type { NavigationOptions, NavRequest, RouteParams } from './types.js'
import { buildPath, buildQuery, isAbsent, type Unfit } from './url.js'

export class Site {
  readonly tree = new Tree()
  /** The origin, with no slash at its end. */
  readonly baseUrl: string | undefined
  readonly translate: NavigationOptions['translate']
  readonly #defaultParams: NavigationOptions['defaultParams']

  constructor (options: NavigationOptions, private readonly maxParamLength: number) {
    this.baseUrl = options.baseUrl && new URL(options.baseUrl).origin
    this.translate = options.translate
    this.#defaultParams = typeof options.defaultParams === 'function' ? options.defaultParams : { ...options.defaultParams }
    for (const [index, node] of (options.nodes ?? []).entries()) this.tree.add(node, { source: `nodes[${index}]`, linkable: node.url !== undefined })
  }

  defaults (request?: FastifyRequest): RouteParams {
    return typeof this.#defaultParams === 'function' ? (request && this.#defaultParams(request as NavRequest)) ?? {} : this.#defaultParams!
  }

  /** The path of a route, from exactly these params. */
  path (node: NavNode, params: RouteParams): string | Unfit {
    return buildPath(node.pattern!, params, this.maxParamLength)
  }

  /** The path of a route from `given`, with `inherited` for what that leaves open. */
  fill (node: NavNode, given: RouteParams, inherited: RouteParams): string | Unfit {
    const { names, optional } = node.pattern!
    const params = pickParams(names, given, inherited)
    const path = this.path(node, params)
    if (typeof path === 'string' || optional === undefined) return path
    // Another page's value that does not fit an optional param is no reason to have no link.
    const borrowed = optional.names.every(name => isAbsent(own(given, name)))
    return borrowed ? buildPath(optional.without, params, this.maxParamLength) : path
  }

  /** `isSent` tells whether the client chose the inherited value of a param. */
  url (node: NavNode, given: unknown, inherited: RouteParams, isSent?: (name: string) => boolean): string {
    const params = given ?? {}
    if (!isRecord(params) || params instanceof Promise) {
      throw fault('FST_TH_ROUTE_PARAM', `The params for \`${node.id}\` are ${show(params)}.`, 'Give an object, such as { id: 3 }.')
    }
    const base = node.pattern === undefined ? this.fixedUrl(node) : this.fill(node, params, inherited)
    if (typeof base !== 'string') {
      // Any client can ask for "/customers/" or "/customers/abc", which is no fault of the server's.
      const blamed = base.names.some(name => own(params, name) === undefined && isSent?.(name))
      throw Object.assign(unfit(node, base), blamed && { statusCode: 404 })
    }
    const query = buildQuery(params, node.pattern?.names ?? [])
    if (typeof query !== 'string') throw unfit(node, query)
    if (query === '') return base
    // An outside link may have a query and a fragment of its own.
    return base.replace(/^[^#]*/, start => start + (start.includes('?') ? `&${query.slice(1)}` : query))
  }

  fixedUrl (node: NavNode): string {
    if (node.url !== undefined) return node.url
    throw fault('FST_TH_UNKNOWN_ROUTE', `\`${node.id}\` is a heading, and has no URL.`, 'Link to a node below it, or give it a `url`.')
  }
}

/** For each name, the value of the first source that has one. `null` is a value: it switches the later sources off. */
export function pickParams (names: readonly string[], ...sources: Array<RouteParams | undefined>): RouteParams {
  const params = Object.create(null) as RouteParams
  for (const name of names) {
    for (const source of sources) if (params[name] === undefined && source !== undefined) params[name] = own(source, name)
  }
  return params
}

export function unfit (node: NavNode, { problem, fix }: Unfit): Error {
  return fault('FST_TH_ROUTE_PARAM', `There is no URL for \`${node.id}\` (${node.source}): ${problem}`, fix)
}

/** Getters of a model's class count; what every object inherits does not. */
function own (source: RouteParams, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(source, name) ? undefined : source[name]
}
