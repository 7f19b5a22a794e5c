import fc from 'fast-check'
import navigation from 'fastify-tag-helpers/navigation'
import t from 'tap'
import { appWith } from '../support/app.js'
import { siteWith } from './support.js'

async function routeAt (t, path, { prefix, ...serverOptions } = {}) {
  const app = await siteWith(t, {}, {}, serverOptions)
  await app.register(async scope => scope.get(path, { config: { nav: { id: 'page' } } }, ({ params, query }) => ({ params, query })), { prefix })
  await app.ready()
  return app
}

t.test('each form of route', async t => {
  for (const [path, params, url, prefix] of [
    ['/', {}, '/'],
    ['/', {}, '/shop', '/shop'],
    ['/', {}, '/shop/', '/shop/'],
    ['/items/:id', { lang: 'en', id: 3 }, '/en/shop/items/3', '/:lang/shop'],
    ['/a/:id', { id: 'a/b %20 é?#' }, '/a/a%2Fb%20%2520%20%C3%A9%3F%23'],
    ['/a/:id', { id: 0 }, '/a/0'],
    ['/a/:id', { id: new Date(0) }, '/a/1970-01-01T00%3A00%3A00.000Z'],
    ['/a/:id', { id: { toString: () => '5f' } }, '/a/5f'],
    ['/a/:id', new class { get id () { return 7n } }(), '/a/7'],
    ['/a/:id?', {}, '/a'],
    ['/a/:id?', { id: 1 }, '/a/1'],
    ['/a/:id?/', { id: null }, '/a/'],
    ['/:lang?', {}, '/'],
    ['/a/:from-:to?', {}, '/a'],
    ['/a/:id(^\\d+$)', { id: 12 }, '/a/12'],
    ['/a/:file(^\\d+).png', { file: 12 }, '/a/12.png'],
    ['/at/:hour(^\\d{2})h:minute(^\\d{2})m', { hour: '08', minute: 30 }, '/at/08h30m'],
    ['/near/:lat-:lng/:r', { lat: -1.5, lng: 2, r: 3 }, '/near/-1.5-2/3'],
    ['/:name.:ext', { name: 'a.tar', ext: 'gz' }, '/a.tar.gz'],
    ['/user-:id', { id: '..' }, '/user-..'],
    ['/name::verb/:id', { id: 1 }, '/name:verb/1'],
    ['/café 100%/@:user', { user: 'é' }, '/caf%C3%A9%20100%25/@%C3%A9'],
    ['/files/*', { '*': 'a b/c%.txt' }, '/files/a%20b/c%25.txt'],
    ['/files/*', { '*': '' }, '/files/'],
    ['/files/*', { '*': 'a/../b' }, '/files/a%2F..%2Fb'],
    ['*', { '*': 'a/' }, '/a/'],
    ['/*', { '*': '/example.com' }, '/%2Fexample.com'],
    ['/a', { q: 'x&y=é', tags: [1, 2], none: null, empty: '', on: false }, '/a?q=x%26y%3D%C3%A9&tags=1&tags=2&empty=&on=false']
  ]) {
    const app = await routeAt(t, path, { prefix })
    t.equal(app.nav.url('page', params), url, `${prefix ?? ''}${path}`)
    t.equal((await app.inject(url)).statusCode, 200)
  }
})

t.test('a URL that would not lead back is an error', async t => {
  for (const [path, params, message] of [
    ['/a/:id', {}, 'There is no URL for `page` (GET /a/:id): the param `id` is missing.'],
    ['/:lang/example.com', { lang: '' }, '`lang` is missing'],
    ['/:constructor', {}, '`constructor` is missing'],
    ['/a/*', {}, '`*` is missing'],
    ['/a/:from-:to?', { from: 1 }, '`to` is missing'],
    ['/a/:id', { id: '..' }, 'would not read back `id` as ".."'],
    ['/a/*', { '*': '.' }, 'would not read back `*` as "."'],
    ['/a/:id(^\\d+)', { id: 'x' }, 'would not read back `id` as "x"'],
    ['/:a-:b', { a: 1, b: '2-3' }, '`a` as "1" and `b` as "2-3"'],
    ['/a/:id', { id: 'x'.repeat(101) }, 'the router takes 100'],
    ['/a/:id?', { id: {} }, '`id` is {}'],
    ['/a/:id', { id: NaN }, '`id` is NaN'],
    ['/a', { q: [[1]] }, '`q` is [ 1 ]'],
    ['/a', 3, 'The params for `page` are 3.']
  ]) {
    const app = await routeAt(t, path)
    t.throws(() => app.nav.url('page', params), { code: 'FST_TH_ROUTE_PARAM', message })
  }
  const app = await routeAt(t, '/:id', { routerOptions: { maxParamLength: 200 } })
  t.equal(app.nav.url('page', { id: 'x'.repeat(200) }).length, 201)
  t.throws(() => app.nav.url('pgae'), { code: 'FST_TH_UNKNOWN_ROUTE', message: 'did you mean `page`?' })
})

t.test('a URL that is built routes back to the same params', async t => {
  // `#` stands for a fresh name. An open segment takes any value; the others may refuse one.
  const OPEN = ['fixed', 'é ü', '100%', 'a::b', 'a+b,c=d@e&f$', ':#', 'pre-:#', 'a::b:#']
  const STRICT = [':#(^\\d+)', ':#(^\\d+$).png', ':#-:#', ':#.:#', ':#-:#.:#', ':#(^\\d+)x:#', ':#(\\w+):#(\\W+)', ':#.a::b', ':#(^(?:a|1)+)',
    ':#(^[a/]+)', ':#(\\(?a+)', ':#-é :#', ':#.%:#', ':#-*']
  // The router hands a capturing group's text to the next param, so such a pattern works only at the end.
  const ENDS = ['', '/', '/*', '/x*', '/:#?', '/:#?/', '/:#(^(a|1)+)']
  const unit = fc.oneof(fc.constantFrom(...'/%.- ?#&+;:\\é報😀\n', '%2F', '%25', '..'), fc.constantFrom(...'a1'), fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }))
  const value = fc.oneof(fc.string({ unit, minLength: 1, maxLength: 6 }), fc.nat().map(String), fc.constant('a'))
  const routerOptions = fc.record({ ignoreDuplicateSlashes: fc.boolean(), useSemicolonDelimiter: fc.boolean() })
  const segments = fc.array(fc.oneof(fc.constantFrom(...OPEN), fc.constantFrom(...STRICT)), { minLength: 1, maxLength: 3 })
  const tries = fc.array(fc.array(value, { minLength: 12, maxLength: 12 }), { minLength: 15, maxLength: 15 })
  const built = new Map()

  await fc.assert(fc.asyncProperty(segments, fc.constantFrom(...ENDS), routerOptions, tries, async (parts, end, routerOptions, tries) => {
    const names = []
    const path = `/${parts.join('/')}${end}`.replaceAll('#', () => names[names.push(`p${names.length}`) - 1])
    if (end.endsWith('*')) names.push('*')
    const app = await routeAt({ teardown () {} }, path, { routerOptions })
    for (const values of tries) {
      const params = Object.fromEntries(names.map((name, index) => [name, values[index]]))
      let url
      try {
        url = app.nav.url('page', { ...params, q: values.at(-1) })
      } catch (error) {
        const mayRefuse = parts.some(part => STRICT.includes(part)) || end.includes('(') ||
          Object.values(params).some(text => /^\.\.?$/.test(text))
        if (error.code === 'FST_TH_ROUTE_PARAM' && mayRefuse) continue
        throw error
      }
      for (const part of parts) built.set(part, (built.get(part) ?? 0) + 1)
      // A browser resolves a link before it asks for it.
      const resolved = new URL(url, 'http://localhost')
      const { body } = await app.inject(resolved.pathname + resolved.search)
      if (resolved.host !== 'localhost' || body !== JSON.stringify({ params, query: { q: values.at(-1) } })) throw new Error(`${path} as ${url} gave ${body}`)
    }
    await app.close()
  }), { seed: 6, numRuns: 400 })

  t.strictSame([...OPEN, ...STRICT].filter(part => !built.has(part)), [], 'each form gave URLs')
})

t.test('the request\'s params fill other nodes, encoded once', async t => {
  const app = await siteWith(t, {
    '/:lang/list/:page?': { id: 'list' },
    '/:lang/users/:id': { id: 'user', params: request => ({ id: request.params.owner }) },
    '/docs/*': { id: 'docs' }
  }, { defaultParams: { lang: 'en' }, nodes: [{ id: 'help', title: 'Help', url: 'https://example.org/?a=1#top' }, { id: 'more', title: 'More' }] })
  const answer = request => request.nav.url(request.query.id, request.query.params && JSON.parse(request.query.params))
  app.get('/:lang/:owner/:id/:page', answer)
  app.get('/:lang/plain/:id', answer)
  app.setNotFoundHandler(answer)
  const url = async (from, id, params) => (await app.inject({ url: from, query: { id, ...params && { params: JSON.stringify(params) } } })).body

  t.equal(await url('/a%2Fb%20%2525%C3%A9/7/8/2', 'list'), '/a%2Fb%20%2525%C3%A9/list/2')
  t.equal(await url('/fr/7/8/2', 'list', { lang: 'de', page: null }), '/de/list')
  t.equal(await url('/fr/7/8/', 'list'), '/fr/list')
  t.equal(await url('/fr/7/8/2', 'user'), '/fr/users/7', '`params` replaces the request\'s')
  t.equal(await url('/fr/plain/8', 'user'), '/fr/users/8', 'but not with undefined')
  t.equal(await url('//plain/8', 'list'), '/en/list', 'an empty param takes its default')
  t.match(JSON.parse(await url('/fr/plain/', 'user')), { statusCode: 404, code: 'FST_TH_ROUTE_PARAM' }, 'and with none is the client\'s fault')
  t.match(JSON.parse(await url('/fr/plain/', 'user', { id: '' })), { statusCode: 500 })
  t.equal(await url('/nowhere', 'list'), '/en/list', '`defaultParams` fills the rest')
  t.match(await url('/nowhere', 'docs'), '`*` is missing', 'the not-found route lends no wildcard')
  t.equal(await url('/nowhere', 'help', { b: '$&' }), 'https://example.org/?a=1&b=%24%26#top')
  t.match(await url('/nowhere', 'more'), 'is a heading')
  t.equal(app.nav.url('list'), '/en/list')
})

t.test('`defaultParams` may be a function of the request', async t => {
  const app = await siteWith(t, { '/:lang': { id: 'home' } }, { defaultParams: request => ({ lang: request.headers['x-lang'] }) })
  app.get('/sign/in', request => request.nav.url('home'))
  t.equal((await app.inject({ url: '/sign/in', headers: { 'x-lang': 'fr' } })).body, '/fr')
  t.throws(() => app.nav.url('home'), { code: 'FST_TH_ROUTE_PARAM' })
})

t.test('a param of the request that another route would not take is the client\'s fault', async t => {
  const app = await siteWith(t, {
    '/c/:id(^\\d+)/edit': { id: 'edit' },
    '/t/:team(^\\d+)': { id: 'team', params: request => ({ team: request.params.id }) },
    '/c/:other/:id': { id: 'pair' }
  }, { logLevel: 'warn' })
  app.get('/c/:id', ({ nav, query: { to, ...params } }) => nav.url(to, params))
  const status = async url => (await app.inject(url)).statusCode
  t.equal(await status('/c/7?to=edit'), 200)
  t.equal(await status('/c/abc?to=edit'), 404)
  t.equal(await status('/c/abc?to=team'), 404, 'under another name too')
  t.equal(await status('/c/abc?to=edit&id=abc'), 500, 'a value that the link gives is the app\'s')
  t.equal(await status('/c/?to=pair'), 500, 'and so is one that it forgot')
})

t.test('`currentRoute()` names no node that has no URL here', async t => {
  const app = await appWith(t, { 'page.njk': '{{ url(currentRoute() or "home") }}' })
  await app.register(navigation)
  for (const [path, id] of [['/', 'home'], ['/c/:id', 'one']]) app.get(path, { config: { nav: { id } } }, (request, reply) => reply.viewAsync('page'))
  t.equal((await app.inject('/c/7')).body, '/c/7')
  t.equal((await app.inject('/c/')).body, '/')
})
