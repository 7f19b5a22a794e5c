// Registers `th-menu`, `th-breadcrumbs`, `th-route`, `url()`, `currentRoute()` and `currentUrl()`.
import type { FastifyRequest } from 'fastify'
import type { Registrar } from '../app/registrar.js'
import { Fact } from '../helpers/facts.js'
import { readFlag } from '../html/read.js'
import { unlessTaken } from '../support/errors.js'
import { ownPath } from '../support/own-files.js'
import { currentUrl } from './current-url.js'
import { joinParams, Links, paramsIn } from './links.js'
import { breadcrumbs, menu, menuOptions } from './list-tags.js'
import type { Site } from './site.js'
import { findVisit } from './visit.js'

const TEMPLATE = 'The template for what goes inside the element.'

const CURRENT_ROUTE = new Fact('route', currentRoute)

const linksOf = new WeakMap<Registrar, Links>()

/** Helpers that have the tags already only learn of the site. */
export function addTags (helpers: Registrar, site: Site): void {
  const known = linksOf.get(helpers)
  if (known !== undefined) return known.addSite(site)

  const links = new Links(site)
  linksOf.set(helpers, links)

  helpers.addTemplates(ownPath('navigation/templates'))
  addListTags(helpers, links)
  addLinkTags(helpers, links)
}

/** Call it when the app is ready, so that a function of the app's own has the name first. */
export function addCurrentUrl (helpers: Registrar): void {
  unlessTaken(() => helpers.addFunction('currentUrl', ({ request }, ...changes: unknown[]) => {
    return currentUrl(request, joinParams(changes))
  }))
}

function addListTags (helpers: Registrar, links: Links): void {
  helpers.add('[th-menu]', menu, {
    last: true,
    cache: false,
    description: 'Prints nested lists of the routes, with the current branch marked.',
    attributes: {
      from: 'The id of the node whose children are the first level.',
      depth: 'The number of levels.',
      'with-root': 'Puts the `from` node first on the first level.',
      template: TEMPLATE
    },
    check: attrs => links.checkId(menuOptions(attrs).from)
  })

  helpers.add('[th-breadcrumbs]', breadcrumbs, {
    last: true,
    cache: false,
    description: 'Prints a list of links from the root to this page.',
    attributes: { 'json-ld': 'Adds structured data for search engines.', template: TEMPLATE },
    check (attrs) {
      readFlag(attrs, 'json-ld')
    }
  })
}

function addLinkTags (helpers: Registrar, links: Links): void {
  helpers.add('[th-route]', context => links.link(context), {
    description: 'Links to the route with this id.',
    attributes: { 'th-params': 'The route\'s params, as a dict. Extra ones become the query.' },
    check (attrs) {
      links.checkTarget(attrs.get('th-route'))
      paramsIn(attrs)
    }
  })

  helpers.addFunction(
    'url',
    ({ request }, id: unknown, ...params: unknown[]) => links.url(request, id, joinParams(params)),
    { check: (id: unknown) => links.checkTarget(id) }
  )

  helpers.addFunction('currentRoute', ({ request }) => currentRoute(CURRENT_ROUTE.from(request)))
}

function currentRoute (request: FastifyRequest | undefined): string {
  return findVisit(request)?.currentWithUrl ?? ''
}
