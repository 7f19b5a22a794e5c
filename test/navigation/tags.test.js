import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import navigation from 'fastify-tag-helpers/navigation'
import { parseFragment } from 'parse5'
import t from 'tap'
import { appWith, folderWith } from '../support/app.js'

const ROUTES = {
  '/:lang': { id: 'home', title: 'Home' },
  '/:lang/customers': { id: 'customers', parent: 'home', title: 'Customers', data: { icon: 'people' } },
  '/:lang/customers/:id': { id: 'customer', parent: 'customers', menu: false, title: async request => request.query.name ?? `No. ${request.params.id}` },
  '/:lang/terms': { id: 'terms', parent: 'more', title: 'Terms' }
}
const NODES = [{ id: 'more', parent: 'home', title: 'More', order: 1 }]

/** Gives `render(source, url)`, which answers with the page, or with the error. */
async function pages (t, { files, view, options } = {}) {
  const app = await appWith(t, files, view)
  await app.register(navigation, { nodes: NODES, ...options })
  let raw
  const page = (request, reply) => reply.viewAsync({ raw })
  for (const [path, nav] of Object.entries(ROUTES)) app.get(path, { config: { nav } }, page)
  app.get('/no/node', page)
  return Object.assign(async (source, url = '/en/customers/7') => {
    raw = source
    const response = await app.inject(url)
    return response.statusCode === 200 ? response.body : response.json()
  }, { app })
}

const all = (node, name) => (node.childNodes ?? []).flatMap(child => [...child.nodeName === name ? [child] : [], ...all(child, name)])
const textOf = node => node.value ?? node.childNodes.map(textOf).join('')

const TRAIL = '<ol><li><a href="/en">Home</a></li><li><a href="/en/customers">Customers</a></li><li><a href="/en/customers/7" aria-current="page">No. 7</a></li></ol>'
const MENU = '<ul><li class="active"><a href="/en/customers" aria-current="true">Customers</a></li><li><span>More</span><ul><li><a href="/en/terms">Terms</a></li></ul></li></ul>'

t.test('the same markup under any of Nunjucks\'s options', async t => {
  for (const view of [{}, { viewExt: 'html' }, { options: { trimBlocks: true, lstripBlocks: true, throwOnUndefined: true, autoescape: false } }]) {
    const render = await pages(t, { view })
    t.equal(await render('[<nav th-breadcrumbs></nav>]'), `[<nav aria-label="Breadcrumb">${TRAIL}</nav>]`)
    t.equal(await render('[<nav th-menu from="home" depth="2" class="main" />]'), `[<nav class="main">${MENU}</nav>]`)
  }
})

t.test('th-menu', async t => {
  const render = await pages(t)
  t.equal(await render('<div th-menu from="home" depth="{{ 1 }}" with-root><b>Shop</b></div>', '/en'),
    '<div><b>Shop</b><ul><li class="active"><a href="/en" aria-current="page">Home</a></li><li><a href="/en/customers">Customers</a></li></ul></div>')
  t.equal(await render('<nav th-menu from="terms"> </nav>'), '')
  t.equal(await render('<nav th-menu from="terms">Nothing here</nav>'), '<nav>Nothing here</nav>')
  t.match(await render('\n<nav th-menu from="hom" />'), { code: 'FST_TH_UNKNOWN_ROUTE', message: /^\(raw\):2:1.*did you mean `home`/s })
  for (const attribute of ['depth="0"', 'depth="two"', 'depth', 'from', 'from=""']) t.match(await render(`<nav th-menu ${attribute} />`), { code: 'FST_TH_ATTRIBUTE' })
})

t.test('th-breadcrumbs', async t => {
  const render = await pages(t, { options: { baseUrl: 'https://example.org', translate: (text, { params }) => params.lang === 'fr' ? `${text} (fr)` : text } })
  t.equal(await render('<nav th-breadcrumbs aria-labelledby="here" />'), `<nav aria-labelledby="here">${TRAIL}</nav>`)
  t.equal(await render('<nav th-breadcrumbs />', '/no/node'), '')
  const page = await render('<nav th-breadcrumbs json-ld />', '/fr/terms')
  t.match(page, '<nav aria-label="Breadcrumb (fr)"><ol><li><a href="/fr">Home (fr)</a></li><li><span>More (fr)</span></li>')
  t.strictSame(JSON.parse(textOf(all(parseFragment(page), 'script')[0])), {
    '@context': 'https://schema.org',
    '@type': 'BreadcrumbList',
    itemListElement: [
      { '@type': 'ListItem', position: 1, name: 'Home (fr)', item: 'https://example.org/fr' },
      { '@type': 'ListItem', position: 2, name: 'Terms (fr)', item: 'https://example.org/fr/terms' }
    ]
  })
})

t.test('users\' text stays text', async t => {
  const name = '</script><!--<img src=x> "\' &amp; {{ 1 }} $&'
  for (const autoescape of [true, false]) {
    const render = await pages(t, { view: { options: { autoescape } } })
    const source = '<nav th-breadcrumbs json-ld /><nav th-menu from="customer" /><a th-route="customer">x</a>'
    const page = parseFragment(await render(source, `/en/customers/${encodeURIComponent(name)}?name=${encodeURIComponent(name)}`))
    t.strictSame(all(page, 'a').map(textOf), ['Home', 'Customers', name, 'x'])
    for (const link of all(page, 'a').slice(2)) t.equal(link.attrs[0].value, `/en/customers/${encodeURIComponent(name)}`)
    t.equal(JSON.parse(textOf(all(page, 'script')[0])).itemListElement[2].name, name)
  }
})

t.test('th-route, url() and currentRoute()', async t => {
  const render = await pages(t)
  for (const [source, expected] of [
    ['<a th-route="customer" th-params="{{ { id: 3, a: 1, b: 2 } }}" class="x">{{ 1 }}</a>', '<a href="/en/customers/3?a=1&amp;b=2" class="x">1</a>'],
    ['<a href="#notes" th-route="customer">x</a><a href="#" th-route="home">y</a>', '<a href="/en/customers/7#notes">x</a><a href="/en">y</a>'],
    ['<form th-route="customers"><button th-route="home">x</button></form>', '<form action="/en/customers"><button formaction="/en">x</button></form>'],
    ['{{ url("customer", { id: 3 }) }} {{ url("customer", id=4) }} {{ url("customer", { id: 5 }, lang="fr") }}', '/en/customers/3 /en/customers/4 /fr/customers/5'],
    ['{{ url(currentRoute(), { lang: "fr" }) }}', '/fr/customers/7'],
    ['{% macro go(id) %}{{ url(id | safe) }}{% endmacro %}{{ go("home") }}', '/en'],
    ['{% set url = "mine" %}{{ url }} {{ url("home") }}', 'mine /en']
  ]) t.equal(await render(source), expected)

  t.equal(await render('{{ url(currentRoute() or "home", lang="de") }}', '/no/node'), '/de')
  t.match(await render('<a th-route="customer">x</a>', '/en'), { code: 'FST_TH_ROUTE_PARAM', message: /^\(raw\):1:1.*`id` is missing/ })
  t.match(await render('{{ url("custmer") }}'), { code: 'FST_TH_UNKNOWN_ROUTE', message: 'did you mean `customer`?' })
  t.match(await render('<a th-route="{{ nothing }}">x</a>'), { code: 'FST_TH_UNKNOWN_ROUTE' })
  t.match(await render('<a th-route="home" th-params="id=3">x</a>'), { code: 'FST_TH_ROUTE_PARAM' })
  t.match(await render('<p th-route="home">x</p>'), { code: 'FST_TH_ATTRIBUTE' })

  t.equal(await render.app.view({ raw: '<a th-route="home" th-params="{{ { lang: \'en\' } }}">{{ url("terms", lang="fr") }}</a>' }), '<a href="/en">/fr/terms</a>')
  await t.rejects(render.app.view({ raw: '<nav th-menu />' }), { code: 'FST_TH_ARGUMENT', message: 'not `app.view`' })
})

t.test('the app\'s templates replace ours', async t => {
  for (const viewExt of ['njk', 'html']) {
    const render = await pages(t, { view: { viewExt }, files: {
      [`navigation/menu.${viewExt}`]: '{% for item in items %}{{ item.data.icon or item.id }};{% endfor %}<styles href="/menu.css" />',
      [`navigation/breadcrumbs.${viewExt}`]: '{{ items | join(" / ", "title") }}',
      [`last.${viewExt}`]: '{{ (items | last).title }}'
    } })
    t.equal(await render('<styles render /><nav th-menu from="home" />'), '<link rel="stylesheet" href="/menu.css"><nav>people;more;</nav>')
    t.equal(await render('<p th-breadcrumbs /><p th-breadcrumbs template="last" />'), '<p>Home / Customers / No. 7</p><p>No. 7</p>')
  }
})

t.test('the main plugin may come later, lie below, or be shared by siblings', async t => {
  const root = folderWith(t, { 'page.njk': '{{ url("home") }}<p th-breadcrumbs />' })
  const views = scope => scope.register(tagHelpers, { root })
  const home = async scope => { scope.get('/', { config: { nav: { id: 'home', title: scope.prefix } } }, (request, reply) => reply.viewAsync('page')) }
  const both = first => async scope => { await first(scope); await home(scope) }
  for (const [above, below] of [[scope => scope.register(navigation), views], [views, scope => scope.register(navigation)]]) {
    const app = Fastify()
    t.teardown(() => app.close())
    await above(app)
    const prefixes = above === views ? ['/a', '/b'] : ['/a']
    for (const prefix of prefixes) app.register(both(below), { prefix })
    if (above === views) app.get('/outside', (request, reply) => reply.viewAsync('page'))
    for (const url of prefixes) t.equal((await app.inject(url)).body, `${url}<p><ol><li><a href="${url}" aria-current="page">${url}</a></li></ol></p>`)
    if (above === views) t.match((await app.inject('/outside')).json(), { code: 'FST_TH_ARGUMENT', message: 'Register the plugin above' })
  }
})

t.test('200 interleaved requests each get their own trail and menu', async t => {
  const app = await appWith(t, { 'page.njk': '<nav th-menu from="home" /><nav th-breadcrumbs />' }, { production: true })
  let arrived = 0
  let release
  const together = new Promise(resolve => { release = resolve })
  const later = (request, step, value) => sleep((request.params.id * step) % 23, value)
  await app.register(navigation, { translate: (text, request) => later(request, 7, `${text}:${request.params.lang}`) })
  app.addHook('preHandler', async request => { request.role = await later(request, 3, request.headers['x-role']) })
  const page = async (request, reply) => {
    if (request.params.id % 5 === 0) request.nav.setTitle('customers', `Mine ${request.params.id}`)
    if (++arrived === 200) release()
    await together
    return reply.viewAsync('page')
  }
  for (const [path, nav] of Object.entries({
    '/:lang': { id: 'home', title: 'Home' },
    '/:lang/customers': { id: 'customers', parent: 'home', title: 'Customers' },
    '/:lang/customers/:id': { id: 'customer', parent: 'customers', menu: false, title: (request, { id }) => later(request, 11, `Name ${id}`) },
    '/:lang/customers/:id/edit': { id: 'edit', parent: 'customer', title: 'Edit' },
    '/:lang/admin': { id: 'admin', parent: 'home', title: 'Admin', allow: request => later(request, 13, request.role === 'admin') }
  })) app.get(path, { config: { nav } }, page)
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })

  const cases = Array.from({ length: 200 }, (_, id) => ({ id, lang: ['en', 'fr', 'de'][id % 3], role: id % 4 === 0 ? 'admin' : 'guest' }))
  const seen = await Promise.all(cases.map(async ({ id, lang, role }) => {
    const response = await fetch(`${origin}/${lang}/customers/${id}/edit`, { headers: { 'x-role': role } })
    return all(parseFragment(await response.text()), 'a').map(link => [textOf(link), ...link.attrs.map(({ value }) => value)].join('|'))
  }))
  t.strictSame(seen, cases.map(({ id, lang, role }) => {
    const customers = `${id % 5 === 0 ? `Mine ${id}` : `Customers:${lang}`}|/${lang}/customers`
    return [
      `${customers}|true`, ...role === 'admin' ? [`Admin:${lang}|/${lang}/admin`] : [],
      `Home:${lang}|/${lang}`, customers, `Name ${id}|/${lang}/customers/${id}`, `Edit:${lang}|/${lang}/customers/${id}/edit|page`
    ]
  }))
})

t.test('currentUrl', async t => {
  const render = await pages(t)
  const cases = [
    ['', '?a=1', '?a=1'],
    ['page=2', '', '?page=2'],
    ['page=2', '?q=a+b%20c&page=1&flag&tag=x&tag=y', '?q=a+b%20c&page=2&flag&tag=x&tag=y'],
    ['page=none, sort=nothing', '?page=1&sort=a&page=3', ''],
    ['tag=["a b", "&"], page=0', '?tag=x&q=%zz&tag=y', '?tag=a%20b&tag=%26&q=%zz&page=0'],
    ['{ "filter[a]": "" }, page=2', '?filter%5Ba%5D=1', '?filter%5Ba%5D=&page=2'],
    ['page=("x" | int) + 1', '?page=x', '?page=']
  ]
  for (const [args, query, expected] of cases) {
    t.equal(await render(`{{ currentUrl(${args}) | safe }}`, `/no/node${query}`), `/no/node${expected}`, args)
  }

  t.match(await render('{{ currentUrl(2) }}'), { code: 'FST_TH_ARGUMENT' })
  t.match(await render('{{ currentUrl(page={}) }}'), { code: 'FST_TH_ROUTE_PARAM' })
  t.equal(await render.app.view({ raw: '{{ currentUrl(page=2) }}' }), '?page=2')
})

t.test('currentUrl stays on this site, and gives way to the app\'s own', async t => {
  const app = await appWith(t)
  await app.register(navigation)
  app.setNotFoundHandler((request, reply) => reply.viewAsync({ raw: '{{ currentUrl(page=2) }}' }))
  t.equal((await app.inject('http://localhost//example.org/a')).body, '/.//example.org/a?page=2')

  const other = await appWith(t)
  await other.register(navigation)
  other.tagHelpers.addFunction('currentUrl', () => 'own')
  await other.ready()
  t.equal(await other.view({ raw: '{{ currentUrl() }}' }), 'own')
})
