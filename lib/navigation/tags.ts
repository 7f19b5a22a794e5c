// `th-menu`, `th-breadcrumbs`, `th-route`, `url()` and `currentRoute()`, on the public tag-helper API.
import type { FastifyRequest } from 'fastify'
import type { Registrar } from '../app/registrar.js'
import type { HelperContext } from '../helpers/helper-context.js'
import type { Attributes } from '../html/attributes.js'
import { html } from '../html/html.js'
import { json } from '../html/json.js'
import { Html, isSafe, type Markup } from '../html/markup.js'
import { readFlag, readName, wrongValue } from '../html/read.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { ownPath } from '../support/own-files.js'
import type { Site } from './site.js'
import type { Crumb, MenuOptions } from './types.js'
import { Visit } from './visit.js'

/** The attribute that holds each element's URL. */
const URL_ATTRIBUTES = new Map([['a', 'href'], ['area', 'href'], ['link', 'href'], ['form', 'action'], ['button', 'formaction'], ['input', 'formaction']])
const TEMPLATE = 'The template for what goes inside the element.'

/** Sibling contexts have a site each, and may share one set of tags. */
const sitesOf = new WeakMap<Registrar, Set<Site>>()

/** Does nothing when these helpers have this site already. */
export function addTags (helpers: Registrar, site: Site): void {
  if (sitesOf.get(helpers)?.add(site)) return
  const sites = new Set([site])
  sitesOf.set(helpers, sites)

  const siteWith = (id: unknown): Site => [...sites].find(({ tree }) => tree.find(id)) ?? site
  const checkId = (id: unknown): void => { if (id !== undefined) siteWith(id).tree.get(id) }
  const checkLink = (id: unknown): void => {
    const node = id === undefined ? undefined : siteWith(id).tree.get(id)
    if (node !== undefined && node.pattern === undefined) site.fixedUrl(node)
  }
  const url = (request: FastifyRequest | undefined, given: unknown, params: unknown): string => {
    // What a macro or a `set` block gives is a safe string.
    const id = isSafe(given) ? given.toString() : given
    const visit = findVisit(request)
    if (visit !== undefined) return visit.urlInPage(id, params)
    const owner = siteWith(id)
    return owner.url(owner.tree.get(id), params, owner.defaults(request), { warnTo: request?.log ?? owner.log })
  }

  helpers.addTemplates(ownPath('navigation/templates'))
  helpers.add('[th-menu]', menu, {
    last: true,
    description: 'Prints nested lists of the routes, with the current branch marked.',
    attributes: {
      from: 'The id of the node whose children are the first level.',
      depth: 'The number of levels.',
      'with-root': 'Puts the `from` node first on the first level.',
      template: TEMPLATE
    },
    check: attrs => checkId(menuOptions(attrs).from)
  })
  helpers.add('[th-breadcrumbs]', breadcrumbs, {
    last: true,
    description: 'Prints a list of links from the root to this page.',
    attributes: { 'json-ld': 'Adds structured data for search engines.', template: TEMPLATE },
    check: attrs => { readFlag(attrs, 'json-ld') }
  })
  helpers.add('[th-route]', ({ tag, attrs, request }) => link(tag, attrs, url(request, attrs.get('th-route'), paramsIn(attrs))), {
    description: 'Links to the route with this id.',
    attributes: { 'th-params': 'The route\'s params, as a dict. Extra ones become the query.' },
    check (attrs) {
      checkLink(attrs.get('th-route'))
      paramsIn(attrs)
    }
  })
  helpers.addFunction('url', ({ request }, id: unknown, ...params: unknown[]) => url(request, id, joinParams(params)), { check: checkLink })
  helpers.addFunction('currentRoute', ({ request }) => findVisit(request)?.currentWithUrl ?? '')
}

async function menu (context: HelperContext): Promise<Markup> {
  const { attrs, request } = context
  const items = await needVisit(request, 'th-menu').menu(menuOptions(attrs))
  return wrap(context, attrs.without('th-menu', 'from', 'depth', 'with-root'), items.length > 0 && list(context, 'menu', items))
}

async function breadcrumbs (context: HelperContext): Promise<Markup> {
  const { attrs, request } = context
  const visit = needVisit(request, 'th-breadcrumbs')
  const wantsData = readFlag(attrs, 'json-ld')
  const labelled = attrs.has('aria-label') || attrs.has('aria-labelledby') || context.tag !== 'nav'
  const [items, label] = await Promise.all([visit.breadcrumbs(), labelled ? undefined : visit.label('Breadcrumb')])
  const own = attrs.without('th-breadcrumbs', 'json-ld').merge({ 'aria-label': label })
  return wrap(context, own, items.length > 0 && html`${list(context, 'breadcrumbs', items)}${wantsData && structuredData(items, visit.site)}`)
}

function paramsIn (attrs: Attributes): unknown {
  if (attrs.has('th-param')) throw fault('FST_TH_ATTRIBUTE', '`th-route` has no attribute `th-param`.', 'Write `th-params`.')
  const params = attrs.get('th-params')
  if (typeof params !== 'string') return params
  throw fault('FST_TH_ROUTE_PARAM', `\`th-params\` is ${show(params)}.`, 'Without {{ }} it is only text. Write th-params="{{ { id: 3 } }}".')
}

function link (tag: string, attrs: Attributes, url: string): Attributes {
  const name = URL_ATTRIBUTES.get(tag)
  if (name === undefined) throw fault('FST_TH_ATTRIBUTE', `\`th-route\` has no attribute to set on <${tag}>.`, 'Write the attribute yourself, with {{ url("id") }}.')
  const written = String(attrs.get(name, ''))
  const href = /^#./.test(written) ? url.replace(/#.*/, '') + written : url
  return attrs.without('th-route', 'th-params', name).merge({ [name]: href })
}

/** An element with nothing in it would be an empty landmark. */
function wrap ({ tag, content }: HelperContext, attrs: Attributes, inner: Markup | false): Markup {
  const body = content()
  if (inner === false && body.toString().trim() === '') return html``
  const own = attrs.without('template')
  return html`<${tag}${own.length > 0 && ' '}${own}>${body}${inner}</${tag}>`
}

function list ({ attrs, partial }: HelperContext, name: string, items: Crumb[]): Markup {
  if (attrs.has('template')) return partial(readName(attrs, 'template', 'Give the name of a template.'), { items })
  // The first name takes the app's extension, which need not be that of our own file.
  return partial([`navigation/${name}`, `navigation/${name}.njk`], { items })
}

function structuredData (crumbs: Crumb[], { baseUrl }: Site): Markup {
  // Search engines refuse a step with no URL, unless it is the last.
  const itemListElement = crumbs.filter(({ url, current }) => url !== undefined || current).map(({ title, url }, index) => ({
    '@type': 'ListItem',
    position: index + 1,
    name: title,
    item: url !== undefined && baseUrl !== undefined ? new URL(url, baseUrl).href : url
  }))
  const data = json({ '@context': 'https://schema.org', '@type': 'BreadcrumbList', itemListElement })
  // `html` would escape JSON for an attribute. In a script it is safe as it is.
  return new Html(`<script type="application/ld+json">${data}</script>`)
}

function menuOptions (attrs: Attributes): MenuOptions {
  const from = attrs.has('from') ? readName(attrs, 'from', 'Give the id of a node.') : undefined
  const depth = attrs.has('depth') ? attrs.get('depth') : undefined
  if (depth !== undefined && !/^[1-9]\d{0,8}$/.test(String(depth))) throw wrongValue('depth', depth, 'Give a whole number above 0.')
  return { from, depth: depth === undefined ? undefined : Number(depth), withRoot: readFlag(attrs, 'with-root') }
}

/** Nunjucks passes keyword arguments as a last dict, with a mark in it. */
function joinParams (args: unknown[]): unknown {
  const last = args.at(-1)
  if (!isRecord(last) || !Object.hasOwn(last, '__keywords')) return args[0]
  const { __keywords, ...named } = last
  const given = args.length > 1 ? args[0] ?? {} : {}
  return isRecord(given) ? { ...given, ...named } : given
}

function findVisit (request: FastifyRequest | undefined): Visit | undefined {
  const nav = (request as { nav?: unknown } | undefined)?.nav
  return nav instanceof Visit ? nav : undefined
}

function needVisit (request: FastifyRequest | undefined, attribute: string): Visit {
  const visit = findVisit(request)
  if (visit !== undefined) return visit
  throw fault('FST_TH_ARGUMENT', `\`${attribute}\` needs a request from a context that has the navigation plugin.`,
    request === undefined ? 'Render this template with `reply.view`, not `app.view`.' : `Register the plugin above the route of ${show(request.routeOptions.url)}.`)
}
