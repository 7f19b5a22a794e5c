import { once } from 'node:events'
import { get } from 'node:http'
import { Readable } from 'node:stream'
import Fastify from 'fastify'
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { open, until } from '../downloads/support.js'
import { browserTest, openPage } from '../support/browser.js'
import { locations, siteWith } from './support.js'

const baseUrl = 'https://example.org'

function * numbered (count) {
  for (let id = 1; id <= count; id++) yield { id }
}

t.test('lists the public pages, from `baseUrl`', async t => {
  const app = await siteWith(t, {
    '/': { id: 'home', title: 'Home' },
    '/hidden': { id: 'hidden', title: 'Hidden', menu: false },
    '/posts/:id': { id: 'post', entries: async () => [{ id: 'é &', lastmod: new Date(0), email: 'private' }, { id: 2, lastmod: '2025-03-01' }] },
    '/list/:page?': { id: 'list', title: 'List' },
    '/users/:id': { id: 'no-entries', title: 'User' },
    '/export': { id: 'no-title' },
    '/thanks': { id: 'thanks', title: 'Thanks', sitemap: false },
    '/admin': { id: 'admin', title: 'Admin', allow: () => true },
    '/admin/:id': { id: 'below', parent: 'admin', entries: [{ id: 1 }] }
  }, { baseUrl: `${baseUrl}/`, nodes: [{ id: 'out', title: 'Out', url: 'https://example.com/' }] })
  app.post('/save', { config: { nav: { id: 'save', title: 'Save' } } }, () => '')

  const response = await app.inject({ url: '/sitemap.xml', headers: { host: 'other.test' } })
  t.equal(response.headers['content-type'], 'application/xml; charset=utf-8')
  t.equal(response.body, `<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
<url><loc>https://example.org/</loc></url>
<url><loc>https://example.org/hidden</loc></url>
<url><loc>https://example.org/posts/%C3%A9%20%26</loc><lastmod>1970-01-01T00:00:00.000Z</lastmod></url>
<url><loc>https://example.org/posts/2</loc><lastmod>2025-03-01</lastmod></url>
<url><loc>https://example.org/list</loc></url>
</urlset>
`)
})

t.test('is served only with a `baseUrl`', async t => {
  for (const options of [{}, { baseUrl, sitemap: false }]) t.equal((await (await siteWith(t, {}, options)).inject('/sitemap.xml')).statusCode, 404)
})

t.test('`sitemap.params` lists a page once for each value', async t => {
  const app = await siteWith(t, {
    '/:lang': { id: 'home', title: 'Home' },
    '/:lang/posts/:id': { id: 'post', entries: () => Readable.from([{ id: 1 }, { id: 2, lang: 'de' }]) },
    '/v/:version': { id: 'docs', title: 'Docs' }
  }, { baseUrl, sitemap: { params: { lang: ['en', 'fr'] } }, defaultParams: { version: 2 } })
  t.strictSame(locations(await app.inject('/sitemap.xml')), ['/en', '/fr', '/en/posts/1', '/fr/posts/1', '/de/posts/2', '/v/2'])
})

t.test('is split past 50,000 URLs', async t => {
  let count = 50_000
  const app = await siteWith(t, { '/p/:id': { id: 'p', entries: async function * () { yield * numbered(count) } } }, { baseUrl })
  t.equal(locations(await app.inject('/sitemap.xml')).length, 50_000)
  count++
  const index = await app.inject('/sitemap.xml')
  t.match(index.body, /<sitemapindex xmlns=.*<sitemap><loc>.*<\/sitemapindex>\n$/s)
  t.strictSame(locations(index), ['/sitemap-1.xml', '/sitemap-2.xml'])
  t.strictSame(locations(await app.inject('/sitemap-2.xml')), ['/p/50001'])
})

t.test('the parts hold each URL once, under a prefix too, and close their sources', async t => {
  let running = 0
  function * entries () {
    running++
    try {
      yield * numbered(3)
    } finally {
      running--
    }
  }
  const app = Fastify()
  app.register(async scope => {
    await scope.register(navigation, { baseUrl, sitemap: { size: 2 } })
    for (const id of ['a', 'b']) scope.get(`/${id}/:id`, { config: { nav: { id, entries } } }, () => '')
  }, { prefix: '/shop' })
  const parts = []
  for (const url of locations(await app.inject('/shop/sitemap.xml'))) parts.push(locations(await app.inject(url)).join(' '))
  t.strictSame(parts, ['/shop/a/1 /shop/a/2', '/shop/a/3 /shop/b/1', '/shop/b/2 /shop/b/3'])
  for (const part of ['0', '01', '4', '9'.repeat(99)]) t.equal((await app.inject(`/shop/sitemap-${part}.xml`)).statusCode, 404)
  t.equal((await app.inject({ method: 'HEAD', url: '/shop/sitemap-2.xml' })).statusCode, 200)
  await until(() => running === 0)
})

t.test('a client that leaves ends the counting', async t => {
  let state = 'idle'
  function * entries () {
    try {
      state = 'running'
      yield * numbered(Infinity)
    } finally {
      state = 'closed'
    }
  }
  const app = await siteWith(t, { '/p/:id': { id: 'p', entries } }, { baseUrl })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  for (const path of ['/sitemap.xml', '/sitemap-999999.xml']) {
    const request = get(origin + path, { agent: false }).on('error', () => {})
    await until(() => state === 'running')
    request.destroy()
    await until(() => state === 'closed')
    t.pass(path)
  }
})

t.test('a wrong entry is an error, and never a sitemap that looks whole', async t => {
  for (const [entries, message] of [
    [() => ({ id: 1 }), 'The `entries` of `p` (GET /p/:id) gave'],
    [[1], 'An entry of `p` (GET /p/:id) is 1.'],
    [[{ di: 1 }], 'the param `id` is missing'],
    [[{ id: 1, lastmod: 'today' }], '`lastmod` "today"']
  ]) {
    const app = await siteWith(t, { '/p/:id': { id: 'p', entries } }, { baseUrl })
    t.match((await app.inject('/sitemap.xml')).json(), { statusCode: 500, code: 'FST_TH_ROUTE_PARAM', message })
  }
  const app = await siteWith(t, { '/p/:id': { id: 'p', entries: [...numbered(5000), {}] } }, { baseUrl })
  await t.rejects(open(app, '/sitemap.xml').then(response => response.toArray()), { code: 'ECONNRESET' })
})

browserTest(t, 'an XML parser reads the URLs back', async (t, browser) => {
  const app = await siteWith(t, { '/r&d/:id': { id: 'p', entries: [{ id: '<it\'s>' }] } }, { baseUrl })
  const { page } = await openPage(t, browser)
  const read = xml => [...new DOMParser().parseFromString(xml, 'application/xml').querySelectorAll('loc, parsererror')].map(node => node.textContent)
  t.strictSame(await page.evaluate(read, (await app.inject('/sitemap.xml')).body), ['https://example.org/r&d/%3Cit\'s%3E'])
})

t.test('`entries` may be any iterable that can be read again', async t => {
  const app = await siteWith(t, {
    '/a/:id': { id: 'a', entries: new Set([{ id: 1 }]) },
    '/b/:id': { id: 'b', entries: { async * [Symbol.asyncIterator] () { yield { id: 2 } } } }
  }, { baseUrl })
  t.strictSame((await app.inject('/sitemap.xml')).body.match(/(?<=<loc>)[^<]*/g), [`${baseUrl}/a/1`, `${baseUrl}/b/2`])
  await t.rejects(siteWith(t, { '/a/:id': { id: 'a', entries: Readable.from([]) } }), { code: 'FST_TH_OPTION', message: /only once/ })
})

t.test('under a prefix with params, the request fills them', async t => {
  async function appUnder (prefix, options) {
    const app = Fastify()
    await app.register(async scope => {
      await scope.register(navigation, { baseUrl, ...options })
      scope.get('/about', { config: { nav: { id: 'about', title: 'About' } } }, () => '')
      scope.get('/p/:id', { config: { nav: { id: 'p', entries: [{ id: 1 }] } } }, () => '')
    }, { prefix })
    return app
  }

  const listed = await appUnder('/:lang(en|fr)/café', { sitemap: { size: 2, params: { lang: ['en', 'fr'] } } })
  const parts = locations(await listed.inject('/fr/caf%C3%A9/sitemap.xml'))
  t.strictSame(parts, ['/fr/caf%C3%A9/sitemap-1.xml', '/fr/caf%C3%A9/sitemap-2.xml'])
  t.strictSame(locations(await listed.inject(parts[1])), ['/en/caf%C3%A9/p/1', '/fr/caf%C3%A9/p/1'])

  const unlisted = await appUnder('/:lang', { defaultParams: { lang: 'en' } })
  t.strictSame(locations(await unlisted.inject('/fr/sitemap.xml')), ['/fr/about', '/fr/p/1'])
  t.strictSame(locations(await unlisted.inject('/%3C&/sitemap.xml')), ['/%3C%26/about', '/%3C%26/p/1'])

  const origin = await unlisted.listen({ host: '127.0.0.1', port: 0 })
  t.teardown(() => unlisted.close())
  for (const path of ['//sitemap.xml', '/%2E%2E/sitemap-1.xml']) {
    const [response] = await once(get(origin, { path, agent: false }), 'response')
    t.equal(response.resume().statusCode, 404, path)
  }
})

t.test('a route that a crawler of `baseUrl` cannot reach is left out', async t => {
  const app = await siteWith(t, {}, { baseUrl })
  const page = (id, constraints) => ({ constraints, config: { nav: { id, title: id } } })
  app.get('/own', page('own', { host: 'example.org' }), () => '')
  app.get('/matched', page('matched', { host: /^(www\.)?example\.org$/ }), () => '')
  app.get('/other', page('other', { host: 'admin.example.org' }), () => '')
  app.get('/unmatched', page('unmatched', { host: /\.example\.org$/ }), () => '')
  app.get('/versioned', page('versioned', { version: '1.0.0' }), () => '')

  const { config } = page('both')
  for (const host of ['example.com', 'example.org']) app.get('/both', { config, constraints: { host } }, () => '')

  app.register(async shop => {
    shop.addHook('onRoute', route => { route.constraints = { host: 'shop.example.org' } })
    shop.get('/cart', page('cart'), () => '')
  })
  t.strictSame(locations(await app.inject('/sitemap.xml')), ['/own', '/matched', '/both'])
})
