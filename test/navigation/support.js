// Apps with the navigation plugin, whose pages answer with what `request.nav` gives.
import Fastify from 'fastify'
import navigation from 'fastify-tag-helpers/navigation'

/** `routes` maps a path to its `config.nav`. */
export async function siteWith (t, routes = {}, options = {}, serverOptions = {}) {
  const app = Fastify({ forceCloseConnections: true, ...serverOptions })
  t.teardown(() => app.close())
  await app.register(navigation, options)
  addPages(app, routes)
  return app
}

export function addPages (app, routes) {
  for (const [path, nav] of Object.entries(routes)) app.get(path, { config: { nav } }, describePage)
}

/** The query holds the menu's options, as JSON. */
export async function describePage (request) {
  const options = request.query.menu && JSON.parse(request.query.menu)
  const crumbs = await request.nav.breadcrumbs()
  return { crumbs, trail: crumbs.map(({ title }) => title).join(' > '), menu: outline(await request.nav.menu(options)) }
}

/** A menu on one line. `*` marks the branch, `!` the current page, and `^` its nearest ancestor. */
export function outline (items) {
  return items.map(({ title, active, ariaCurrent, children }) =>
    `${title}${active ? '*' : ''}${{ page: '!', true: '^' }[ariaCurrent] ?? ''}${children.length > 0 ? `(${outline(children)})` : ''}`).join(' ')
}

export async function visit (app, url, { menu, headers } = {}) {
  return (await app.inject({ url, headers, query: menu && { menu: JSON.stringify(menu) } })).json()
}

/** The paths in a sitemap of https://example.org. */
export function locations ({ body }) {
  return [...body.matchAll(/<loc>https:\/\/example\.org(.*?)<\/loc>/g)].map(match => match[1])
}

/** The option `logger` for Fastify, and the messages of the warnings that it gets. */
export function recordWarnings () {
  const warnings = []
  function write (line) {
    const { level, msg } = JSON.parse(line)
    if (level === 40) warnings.push(msg)
  }
  return { warnings, logger: { level: 'warn', stream: { write } } }
}
