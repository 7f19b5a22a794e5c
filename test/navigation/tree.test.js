import Fastify from 'fastify'
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { describePage, siteWith, visit } from './support.js'

const start = async (t, routes, options) => (await siteWith(t, routes, options)).ready()

t.test('a broken tree stops start-up and names the route', async t => {
  const shared = { id: 'a' }
  for (const [routes, message, options] of [
    [{ '/a': { id: 'a' }, '/b': { id: 'a' } }, 'GET /b has the id `a`, which GET /a has already.'],
    [{ '/a': shared, '/b': shared }, 'GET /b has the id `a`'],
    [{ '/a': { id: 'a' } }, 'which nodes[0] has already', { nodes: [{ id: 'a', title: 'A' }] }],
    [{ '/': { id: 'home' }, '/a': { id: 'a', parent: 'hoem' } }, 'GET /a has the parent `hoem`, but nothing has that id. Check the spelling: did you mean `home`?'],
    [{ '/a': { id: 'a', parent: 'a' } }, 'circle: `a` (GET /a) → `a`.'],
    [{ '/c': { id: 'c', parent: 'a' }, '/a': { id: 'a', parent: 'b' }, '/b': { id: 'b', parent: 'a' } }, 'circle: `a` (GET /a) → `b` (GET /b) → `a`.'],
    [{ '/a': 'nothing' }, 'GET /a belongs to `nothing`']
  ]) await t.rejects(start(t, routes, options), { code: 'FST_TH_NAV_TREE', message })
})

t.test('a wrong option stops start-up with its name', async t => {
  for (const [routes, options, message] of [
    [{ '/a': { id: 'a', alow: () => false } }, {}, 'GET /a: There is no option `config.nav.alow`. Check the spelling: did you mean `allow`?'],
    [{ '/a': { title: 'A' } }, {}, '`config.nav.id`'],
    [{ '/a': { id: 'a', allow: false } }, {}, '`config.nav.allow`'],
    [{ '/a': { id: 'a', entries: [].values() } }, {}, '`config.nav.entries`'],
    [{ '/a': true }, {}, '`config.nav`'],
    [{}, { baseUrl: 'example.org' }, '`baseUrl`'],
    [{}, { baseUrl: 'https://example.org/shop' }, 'an origin with no path'],
    [{}, { sitemap: {} }, 'needs a `baseUrl`'],
    [{}, { baseUrl: 'https://example.org', sitemap: { size: 50_001 } }, '`sitemap.size`'],
    [{}, { baseUrl: 'https://example.org', sitemap: { params: { lang: 'en' } } }, '`sitemap.params.lang`'],
    [{}, { nodes: [{ id: 'a', title: 'A', url: 'javascript:alert(1)' }] }, '`nodes[0].url`']
  ]) await t.rejects(start(t, routes, options), { code: 'FST_TH_OPTION', message })
})

t.test('a route that the plugin cannot see stops start-up, since its `allow` would guard nothing', async t => {
  const nav = { id: 'admin', allow: () => false }
  const early = Fastify()
  early.register(navigation)
  early.get('/admin', { config: { nav } }, () => 'secret')
  await t.rejects(early.ready(), { code: 'FST_TH_NAV_TREE', message: 'GET /admin has a `config.nav`, but was declared before' })

  const outside = Fastify()
  await outside.register(async scope => scope.register(navigation))
  outside.get('/admin', { config: { nav } }, () => 'secret')
  await t.rejects(outside.ready(), { code: 'FST_TH_NAV_TREE' })
})

t.test('one registration for a context, and a tree for each sibling', async t => {
  await t.rejects((await siteWith(t)).register(navigation).ready(), { code: 'FST_TH_REGISTRATION' })
  const app = Fastify()
  for (const name of ['a', 'b']) {
    app.register(async scope => {
      await scope.register(navigation)
      scope.get('/', { config: { nav: { id: 'home', title: name } } }, describePage)
    }, { prefix: `/${name}` })
  }
  t.match(await visit(app, '/a/'), { menu: /^a\*!$/, crumbs: [{ url: '/a' }] })
  t.match(await visit(app, '/b'), { menu: /^b\*!$/, crumbs: [{ url: '/b' }] })
})

t.test('several routes can be one page', async t => {
  const app = await siteWith(t)
  const config = { nav: { id: 'edit', title: 'Edit' } }
  app.post('/edit', { config }, describePage)
  app.get('/edit', { config }, describePage)
  app.put('/elsewhere', { config: { nav: 'edit' } }, describePage)
  app.post('/save', { config: { nav: { id: 'save', title: 'Save' } } }, describePage)
  for (const [method, url] of [['GET', '/edit'], ['POST', '/edit'], ['PUT', '/elsewhere']]) {
    t.match((await app.inject({ method, url })).json(), { trail: 'Edit', menu: /^Edit\*!$/ })
  }
  t.equal(app.nav.url('save'), '/save', 'a route with no GET has a URL, but is in no menu')
})

t.test('the tree does not follow later changes', async t => {
  const nav = { id: 'a', title: 'A', data: { icon: 'star' } }
  const app = await siteWith(t, { '/a': nav })
  await app.ready()
  nav.title = 'Changed'
  nav.data.icon = 'changed'
  t.strictSame((await visit(app, '/a')).crumbs, [{ id: 'a', title: 'A', url: '/a', current: true, data: { icon: 'star' } }])
})

t.test('a route without `config.nav` gets no hook on its way', async t => {
  const app = await siteWith(t, { '/page': { id: 'page' } })
  app.get('/plain', () => 'plain')
  await app.ready()
  const [, page, plain] = app.printRoutes({ method: 'GET', commonPrefix: false, includeHooks: true }).split(/\/page|\/plain/)
  const hooks = text => [...text.matchAll(/• \((\w+)\)/g)].map(match => match[1]).sort()
  t.strictSame(hooks(plain), ['onError'])
  t.strictSame(hooks(page), ['onError', 'preHandler'])
})
