// What `th-menu` and `th-breadcrumbs` print.
import type { FastifyRequest } from 'fastify'
import type { HelperContext } from '../helpers/helper-context.js'
import type { Attributes } from '../html/attributes.js'
import { html } from '../html/html.js'
import { json } from '../html/json.js'
import { Html, type Markup } from '../html/markup.js'
import { readFlag, readName, wrongValue } from '../html/read.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import type { Site } from './site.js'
import type { Crumb, MenuOptions } from './types.js'
import { findVisit, type Visit } from './visit.js'

const DEPTH = /^[1-9]\d{0,8}$/

export async function menu (context: HelperContext): Promise<Markup> {
  const { attrs, request } = context
  const items = await needVisit(request, 'th-menu').menu(menuOptions(attrs))

  const own = attrs.without('th-menu', 'from', 'depth', 'with-root')
  return wrap(context, own, items.length === 0 ? undefined : list(context, 'menu', items))
}

export async function breadcrumbs (context: HelperContext): Promise<Markup> {
  const { tag, attrs, request } = context
  const visit = needVisit(request, 'th-breadcrumbs')
  const wantsData = readFlag(attrs, 'json-ld')

  const needsLabel = tag === 'nav' && !attrs.has('aria-label') && !attrs.has('aria-labelledby')
  const [items, label] = await Promise.all([visit.breadcrumbs(), needsLabel ? visit.label('Breadcrumb') : undefined])

  const own = attrs.without('th-breadcrumbs', 'json-ld').merge({ 'aria-label': label })
  if (items.length === 0) return wrap(context, own, undefined)

  const links = list(context, 'breadcrumbs', items)
  return wrap(context, own, html`${links}${wantsData && structuredData(items, visit.site)}`)
}

export function menuOptions (attrs: Attributes): MenuOptions {
  const from = attrs.has('from') ? readName(attrs, 'from', 'Give the id of a node.') : undefined
  return { from, depth: readDepth(attrs), withRoot: readFlag(attrs, 'with-root') }
}

function readDepth (attrs: Attributes): number | undefined {
  const depth = attrs.has('depth') ? attrs.get('depth') : undefined
  if (depth === undefined) return undefined

  if (DEPTH.test(String(depth))) return Number(depth)
  throw wrongValue('depth', depth, 'Give a whole number above 0.')
}

function wrap ({ tag, content }: HelperContext, attrs: Attributes, inner: Markup | undefined): Markup {
  const body = content()
  // An element with nothing in it would be an empty landmark.
  if (inner === undefined && body.toString().trim() === '') return html``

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
  const steps = crumbs.filter(({ url, current }) => url !== undefined || current)
  const itemListElement = steps.map(({ title, url }, index) => ({
    '@type': 'ListItem',
    position: index + 1,
    name: title,
    item: url !== undefined && baseUrl !== undefined ? new URL(url, baseUrl).href : url
  }))

  const data = json({ '@context': 'https://schema.org', '@type': 'BreadcrumbList', itemListElement })
  // `html` would escape JSON for an attribute. In a script it is safe as it is.
  return new Html(`<script type="application/ld+json">${data}</script>`)
}

function needVisit (request: FastifyRequest | undefined, attribute: string): Visit {
  const visit = findVisit(request)
  if (visit !== undefined) return visit

  const problem = `\`${attribute}\` needs a request from a context that has the navigation plugin.`
  const fix = request === undefined
    ? 'Render this template with `reply.view`, not `app.view`.'
    : `Register the plugin above the route of ${show(request.routeOptions.url)}.`
  throw fault('FST_TH_ARGUMENT', problem, fix)
}
