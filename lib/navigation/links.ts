// What `th-route` and `url()` do.
import type { FastifyRequest } from 'fastify'
import { Fact, unguardedOf } from '../helpers/facts.js'
import type { HelperContext } from '../helpers/helper-context.js'
import type { Attributes } from '../html/attributes.js'
import { isSafe } from '../html/markup.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import type { Site } from './site.js'
import { findVisit } from './visit.js'

/** The attribute that holds each element's URL. */
const URL_ATTRIBUTES = new Map(Object.entries({
  a: 'href',
  area: 'href',
  link: 'href',
  form: 'action',
  button: 'formaction',
  input: 'formaction'
}))

/** What a link takes from the request: the params that it was not given. */
const LINK = new Fact('link', (request, _reply, detail) => {
  const [id, given] = JSON.parse(detail) as [string, string[]]
  return findVisit(request)?.inheritedBy(id, given) ?? request.url
})

/** The links of one set of tags. Sibling contexts have a site each, and may share their tags. */
export class Links {
  readonly #sites: Set<Site>

  constructor (private readonly firstSite: Site) {
    this.#sites = new Set([firstSite])
  }

  addSite (site: Site): void {
    this.#sites.add(site)
  }

  /** Throws unless a node has this id. The checker gives `undefined` for an id that is computed. */
  checkId (id: unknown): void {
    if (id !== undefined) this.#siteWith(id).tree.get(id)
  }

  /** As `checkId`, and throws for a heading too. */
  checkTarget (id: unknown): void {
    if (id === undefined) return

    const site = this.#siteWith(id)
    const node = site.tree.get(id)
    if (node.pattern === undefined) site.fixedUrl(node)
  }

  url (asking: FastifyRequest | undefined, given: unknown, params: unknown): string {
    // What a macro or a `set` block gives is a safe string.
    const id = isSafe(given) ? given.toString() : given
    const request = unguardedOf(asking) === undefined ? asking : LINK.from(asking, describeLink(id, params))

    const visit = findVisit(request)
    if (visit !== undefined) return visit.urlInPage(id, params)

    const site = this.#siteWith(id)
    return site.url(site.tree.get(id), params, site.defaults(request), { warnTo: request?.log ?? site.log })
  }

  /** The attributes of an element with `th-route`, its URL among them. */
  link ({ tag, attrs, request }: HelperContext): Attributes {
    const url = this.url(request, attrs.get('th-route'), paramsIn(attrs))
    const name = urlAttributeOf(tag)

    const written = String(attrs.get(name, ''))
    const isFragment = /^#./.test(written)
    const href = isFragment ? url.replace(/#.*/, '') + written : url
    return attrs.without('th-route', 'th-params', name).merge({ [name]: href })
  }

  #siteWith (id: unknown): Site {
    return [...this.#sites].find(({ tree }) => tree.find(id)) ?? this.firstSite
  }
}

function describeLink (id: unknown, params: unknown): string {
  const given = Object.entries(isRecord(params) ? params : {}).filter(([, value]) => value !== undefined)
  return JSON.stringify([String(id), given.map(([name]) => name).sort()])
}

export function paramsIn (attrs: Attributes): unknown {
  if (attrs.has('th-param')) {
    throw fault('FST_TH_ATTRIBUTE', '`th-route` has no attribute `th-param`.', 'Write `th-params`.')
  }

  const params = attrs.get('th-params')
  if (typeof params !== 'string') return params

  const fix = 'Without {{ }} it is only text. Write th-params="{{ { id: 3 } }}".'
  throw fault('FST_TH_ROUTE_PARAM', `\`th-params\` is ${show(params)}.`, fix)
}

/** The params among the arguments of `url()`. Nunjucks passes keyword arguments as a last dict, with a mark in it. */
export function joinParams (args: unknown[]): unknown {
  const last = args.at(-1)
  if (!isRecord(last) || !Object.hasOwn(last, '__keywords')) return args[0]

  const { __keywords, ...named } = last
  const given = args.length > 1 ? args[0] ?? {} : {}
  return isRecord(given) ? { ...given, ...named } : given
}

function urlAttributeOf (tag: string): string {
  const name = URL_ATTRIBUTES.get(tag)
  if (name !== undefined) return name

  const fix = 'Write the attribute yourself, with {{ url("id") }}.'
  throw fault('FST_TH_ATTRIBUTE', `\`th-route\` has no attribute to set on <${tag}>.`, fix)
}
