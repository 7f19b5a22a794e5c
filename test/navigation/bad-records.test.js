// Values from a database that no URL can hold: the page and the sitemap are served, and the log says why.
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { appWith } from '../support/app.js'
import { locations, recordWarnings, siteWith } from './support.js'

const baseUrl = 'https://example.org'
const HALF_EMOJI = '😀'.slice(0, 1)
const REPLACEMENT = '%EF%BF%BD'

/** An app whose route `post` has this path, and `render(source, data)`, which renders in a request. */
async function blogWith (t, path) {
  const { logger, warnings } = recordWarnings()
  const app = await appWith(t, {}, {}, { logger })
  await app.register(navigation)
  app.get(path, { config: { nav: { id: 'post' } } }, () => '')

  let page
  app.get('/page', (request, reply) => reply.viewAsync({ raw: page.source }, page.data))
  function render (source, data) {
    page = { source, data }
    return app.inject('/page')
  }
  await app.ready()
  return { app, render, warnings }
}

async function sitemapOf (t, entries, sitemap) {
  const { logger, warnings } = recordWarnings()
  const routes = { '/p/:id': { id: 'p', entries }, '/files/*': { id: 'file', entries: [] } }
  const app = await siteWith(t, routes, { baseUrl, sitemap }, { logger })
  return { app, warnings, response: await app.inject('/sitemap.xml') }
}

t.test('half an emoji becomes U+FFFD', async t => {
  const { app, render, warnings } = await blogWith(t, '/posts/:slug/*')
  const params = { slug: `a${HALF_EMOJI}`, '*': '\udc00/😀', [HALF_EMOJI]: [HALF_EMOJI] }
  const url = `/posts/a${REPLACEMENT}/${REPLACEMENT}/%F0%9F%98%80?${REPLACEMENT}=${REPLACEMENT}`
  t.equal(app.nav.url('post', params), url)

  const source = '{{ url("post", { slug: "a", "*": "", q: title | truncate(2, true) }) }}'
  t.equal((await render(source, { title: 'a😀b' })).body, `/posts/a/?q=a${REPLACEMENT}...`)
  t.strictSame(warnings, [])

  const { response } = await sitemapOf(t, [{ id: HALF_EMOJI }])
  t.strictSame(locations(response), [`/p/${REPLACEMENT}`])
})

t.test('in a template, a value that no URL can hold gives a dead link', async t => {
  for (const [path, params, url] of [
    ['/posts/:slug/edit', { slug: '..' }, '/posts/?/edit'],
    ['/posts/:slug', { slug: '.' }, '/posts/?'],
    ['/posts/:slug', { slug: '' }, '/posts/?'],
    ['/posts/:slug', { slug: null }, '/posts/?'],
    ['/posts/:slug', { slug: 'x'.repeat(101) }, '/posts/?'],
    ['/posts/:slug?', { slug: '..' }, '/posts/?'],
    ['/posts/:id(^\\d+)', { id: 'abc' }, '/posts/?'],
    ['/posts/:id', { id: NaN }, '/posts/?'],
    ['/posts/:from-:to', { from: 1, to: '2-3' }, '/posts/?'],
    ['/files/*', { '*': '..' }, '/files/?'],
    ['/files/*', { '*': null }, '/files/?']
  ]) {
    const { app, render, warnings } = await blogWith(t, path)
    const link = url.replace('?', REPLACEMENT)
    const source = '<a th-route="post" th-params="{{ params }}">{{ url("post", params) }}</a>'
    t.equal((await render(source, { params })).body, `<a href="${link}">${link}</a>`, path)
    t.equal(await app.view({ raw: source }, { params }), `<a href="${link}">${link}</a>`)
    t.match(warnings, Array(4).fill(`There is no URL for \`post\` (GET ${path})`))
    t.throws(() => app.nav.url('post', params), { code: 'FST_TH_ROUTE_PARAM' }, 'code can catch the error')
  }
})

t.test('the other params of such a link stay', async t => {
  const { render } = await blogWith(t, '/:lang/posts/:slug')
  const response = await render('{{ url("post", lang="en", slug="..", since=since) }}', { since: new Date(NaN) })
  t.equal(response.body, `/en/posts/${REPLACEMENT}?since=${REPLACEMENT}`)
})

t.test('a mistake in the template is still an error', async t => {
  const { render, warnings } = await blogWith(t, '/posts/:slug/:part')
  for (const params of [{ part: 1 }, { slug: '..' }, { slug: {}, part: 1 }, { slug: 'a', part: 1, q: {} }]) {
    const response = await render('{{ url("post", params) }}', { params })
    t.match(response.json(), { statusCode: 500, code: 'FST_TH_ROUTE_PARAM' })
  }
  t.strictSame(warnings, [])
})

t.test('the sitemap leaves out a record that has no URL, and warns once', async t => {
  const ids = ['..', 1, null, '', 2, 'x'.repeat(101), NaN]
  const { response, warnings } = await sitemapOf(t, ids.map(id => ({ id })))
  t.strictSame(locations(response), ['/p/1', '/p/2'])
  t.equal(warnings.length, 1)
  t.match(warnings[0], /`p` \(GET \/p\/:id\).*"\.\."/)
})

t.test('such a record takes no place in a part', async t => {
  const { app, response } = await sitemapOf(t, [1, '..', 2, 3, '.', 4, null].map(id => ({ id })), { size: 2 })
  t.strictSame(locations(response), ['/sitemap-1.xml', '/sitemap-2.xml'])
  t.strictSame(locations(await app.inject('/sitemap-2.xml')), ['/p/3', '/p/4'])
})

t.test('the sitemap leaves out a URL that is too long for the protocol', async t => {
  const room = 2047 - `${baseUrl}/files/`.length
  const entries = [room, room + 1].map(length => ({ '*': 'x'.repeat(length) }))
  const app = await siteWith(t, { '/files/*': { id: 'file', entries } }, { baseUrl })
  t.strictSame(locations(await app.inject('/sitemap.xml')), [`/files/${'x'.repeat(room)}`])
})

t.test('a `lastmod` that is not in the calendar is left out', async t => {
  for (const lastmod of [
    '2025-13-45',
    '2025-02-29',
    '2025-04-31',
    '0000-01-01',
    '0000-00-00 00:00:00',
    '2025-03-01T24:30:00Z',
    '2025-03-01T10:60:00Z',
    '2025-03-01T10:00:61Z',
    '2025-03-01T10:00:00+14:01',
    new Date(NaN),
    new Date('+010000-01-01')
  ]) {
    const { response, warnings } = await sitemapOf(t, [{ id: 1, lastmod }])
    t.match(response.body, `<url><loc>${baseUrl}/p/1</loc></url>`, String(lastmod))
    t.match(warnings, [/`p` \(GET \/p\/:id\) has the `lastmod`/])
  }
  for (const lastmod of ['2024-02-29', '0099-12-31', '2025-12-31T23:59:59.123456-14:00', '2025-01-01T00:00:00+05:45']) {
    const { response, warnings } = await sitemapOf(t, [{ id: 1, lastmod }])
    t.match(response.body, `<lastmod>${lastmod}</lastmod>`)
    t.strictSame(warnings, [])
  }
})

t.test('a `lastmod` that is no date at all is an error only if each entry has one', async t => {
  const { response } = await sitemapOf(t, [{ id: 1, lastmod: 'n/a' }, { id: 2 }, { id: 3, lastmod: 5 }])
  t.strictSame(locations(response), ['/p/1', '/p/2', '/p/3'])
  t.notMatch(response.body, 'lastmod')

  const all = await sitemapOf(t, [{ id: 1, lastmod: 4 }, { id: 2, lastmod: 5 }])
  t.match(all.response.json(), { code: 'FST_TH_ROUTE_PARAM', message: 'has the `lastmod` 4' })
})

t.test('a title that finds no record warns only if that is the app\'s fault', async t => {
  const { logger, warnings } = recordWarnings()
  const app = await appWith(t, {}, {}, { logger })
  await app.register(navigation)

  function title (request, { status }) {
    throw Object.assign(new Error('No record'), { statusCode: Number(status) })
  }
  const page = { raw: '<nav th-breadcrumbs></nav>' }
  app.get('/:status', { config: { nav: { id: 'record', title } } }, (request, reply) => reply.viewAsync(page))
  app.setErrorHandler((error, request, reply) => reply.code(error.statusCode).viewAsync(page))

  t.strictSame([(await app.inject('/404')).statusCode, warnings.length], [404, 0])
  t.strictSame([(await app.inject('/503')).statusCode, warnings.length], [503, 1])
})
