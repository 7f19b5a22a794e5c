// What stays right for each request inside a cached part.
import { html } from 'fastify-tag-helpers'
import devtools from 'fastify-tag-helpers/devtools'
import forms from 'fastify-tag-helpers/forms'
import navigation from 'fastify-tag-helpers/navigation'
import { render } from 'fastify-tag-helpers/testing'
import t from 'tap'
import { folderWith, listen, writeFiles } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { filesOf, projectWith } from '../support/docs.js'
import { cachingApp } from './support.js'

t.test('a component or helper with `cache: false`', async t => {
  const { app, get, send } = await cachingApp(t, {
    'components/me.njk': '{% props since?, more? %}<p {{ attrs }}>{{ user }} {{ since.getTime() if since }}{{ slot if user == "ann" }}{{ slots.end }}{{ inject("tone") }}</p><scripts src="/{{ user }}.js" />',
    'components/cart.njk': '{{ agent }}'
  })
  app.tagHelpers.component('me', { cache: false })
  app.tagHelpers.component('cart', { cache: false, load: async (props, { request }) => ({ agent: request.headers['user-agent'] }) })
  app.tagHelpers.add('[th-mine]', ({ request, attrs }) => attrs.without('th-mine').merge({ title: request.headers['user-agent'] }), { cache: false })
  app.tagHelpers.add('my-name', ({ reply, content }) => html`${reply.locals.user}${content()}`, { cache: false })
  const as = (user, raw) => get(raw, { data: { day: new Date(5) }, locals: { user }, headers: { 'user-agent': user } })
  const both = async raw => [await as('bob', raw), await as('ann', raw)].map(page => page.replaceAll(/<script src="\/(\w+).js"><\/script>\n?/g, ' $1.js'))

  t.strictSame(
    await both('<cache day="{{ day }}"><scripts src="/a.js" /><x-me since="{{ day }}" class="c">-{{ count() }}<scripts src="/slot.js" /><x-slot name="end">!</x-slot></x-me><scripts src="/z.js" /></cache>'),
    ['<p class="c">bob 5!</p> a.js bob.js z.js', '<p class="c">ann 5-1!</p> a.js slot.js ann.js z.js']
  )
  t.strictSame(await both('<cache><cache><x-cart /></cache> <a th-mine>{{ count() }}</a> <my-name>!</my-name></cache>'), ['bob <a title="bob">2</a> bob!', 'ann <a title="ann">2</a> ann!'])
  t.strictSame(await both('<cache><push to="s"><provide tone="dark"><x-me /></provide></push></cache><stack name="s" />'), ['<p >bob dark</p> bob.js', '<p >ann dark</p> ann.js'])

  for (const body of [
    '<x-me more="{{ cycler(1) }}" />',
    '<x-me><x-slot name="end" let="a">{{ a }}</x-slot></x-me>',
    '{% set cart %}<x-cart />{% endset %}<x-me more="{{ cart }}" />',
    '<provide tone="{{ cycler(1) }}"><x-me /></provide>'
  ]) {
    t.equal((await send(`<cache>${body}</cache>`)).json().code, 'FST_TH_CACHE_INPUT', body)
  }
})

t.test('stacks show what this page has pushed', async t => {
  const { get } = await cachingApp(t)
  const raw = '<cache><if-stack name="s">[<stack name="s" />]</if-stack><stack name="s">none<styles href="/none.css" /></stack></cache>{% if a %}<push to="s">{{ a }}</push>{% endif %}'

  t.equal(await get(raw), '<link rel="stylesheet" href="/none.css">none')
  t.equal(await get(raw, { data: { a: 'A' } }), '[A]A')
})

t.test('the theme and `isFragment` join the key, where they were read', async t => {
  const themes = { dark: folderWith(t, { 'logo.svg': 'dark' }) }
  const assets = { root: folderWith(t, { 'logo.svg': 'light' }), themes: { roots: themes, select: request => request.headers['x-theme'] } }
  const { get, send } = await cachingApp(t, {}, { core: { assets } })
  const logo = '{{ asset("/logo.svg") }}'
  const dark = { headers: { 'x-theme': 'dark' } }
  const fragment = { headers: { 'hx-request': 'true' } }

  const raw = `<cache>{{ count() }} <cache>${logo}</cache></cache>`
  const expected = [`1 ${await get(logo)}`, `2 ${await get(logo, dark)}`]
  t.strictSame([await get(raw), await get(raw, dark), await get(raw), await get(raw, dark)], [...expected, ...expected])

  const asking = '<cache>{{ count() }} {{ isFragment }}</cache>'
  t.strictSame([await get(asking), await get(asking, fragment), await get(asking)], ['3 false', '4 true', '3 false'])
  t.match((await send(asking)).headers.vary, /HX-Request/)

  const neither = '<cache>{{ count() }}</cache>'
  t.strictSame([await get(neither), await get(neither, dark), await get(neither, fragment)], ['5', '5', '5'])
  t.equal((await send(neither)).headers.vary, undefined)
})

t.test('links and menus', async t => {
  const { app, get, handler } = await cachingApp(t)
  await app.register(navigation)
  app.get('/:lang/shop', { config: { nav: { id: 'shop', title: 'Shop' } } }, handler)
  app.get('/:lang/shop/:id', { config: { nav: { id: 'item', title: 'Item', parent: 'shop' } } }, handler)
  app.get('/:lang/admin', { config: { nav: { id: 'admin', title: 'Admin', allow: request => request.headers['x-admin'] === 'yes' } } }, handler)

  const links = '<cache>{{ count() }} {{ url("item", id=1) }} <a th-route="shop"></a></cache>'
  const pages = await Promise.all(['/en/shop/7', '/cy/shop/7', '/en/shop/8', '/cy/shop'].map(url => get(links, { url })))
  t.strictSame(pages, [1, 2].map(() => ['1 /en/shop/1 <a href="/en/shop"></a>', '2 /cy/shop/1 <a href="/cy/shop"></a>']).flat())

  const menu = '{{ currentRoute() }}{{ currentUrl(page=2) }}<nav th-menu>Menu</nav><nav th-breadcrumbs></nav>'
  for (const options of [{ url: '/en/shop' }, { url: '/en/shop', headers: { 'x-admin': 'yes' } }, { url: '/cy/shop/7' }]) {
    t.equal(await get(`<cache>${menu}</cache>`, options), await get(menu, options))
  }
})

t.test('each visitor gets a CSRF token of their own', async t => {
  const { app, send } = await cachingApp(t)
  await app.register(forms)
  app.post('/delete', { config: { csrf: true } }, async () => 'deleted')
  const raw = '<cache>{{ count() }}<cache><form th-csrf action="/delete" hx-post="/delete"></form><i>{{ csrfToken() | json }}</i></cache></cache>'

  const tokens = []
  for (const page of [await send(raw), await send(raw)]) {
    const [, token] = /name="_csrf" value="(.+?)"/.exec(page.body)
    const cookies = { _csrf: page.cookies[0].value }

    t.match(page.body, /^1</)
    t.equal(page.body.split(token).length - 1, 4)
    t.equal((await app.inject({ method: 'POST', url: '/delete', payload: { _csrf: token }, cookies })).body, 'deleted')
    tokens.push(token)
  }
  t.not(tokens[0], tokens[1])
})

t.test('outside production, an edit shows at once', async t => {
  const { app, get } = await cachingApp(t, { 'components/a.njk': 'first' })

  t.equal(await get('<cache><x-a /></cache>'), 'first')
  writeFiles(app.root, { 'components/a.njk': 'second', 'components/a.css': 'a { top: 0 }' })
  t.match(await get('<cache><x-a /></cache>'), /^<link.*>second$/)
})

t.test('`render` gives the same page for a miss and a hit', async t => {
  const { app } = await cachingApp(t, { 'components/a.njk': '<p id="{{ uid }}"></p><scripts src="/a.js" />' })
  const page = { raw: '<cache><x-a /></cache>' }
  const miss = await render(app, page)

  t.strictSame(await render(app, page), miss)
  t.strictSame(miss.assets.scripts.map(({ url }) => url), ['/a.js'])
})

t.test('the devtools show hits, misses and tags', async t => {
  const { app, get } = await cachingApp(t)
  await app.register(devtools)
  const shown = async () => (await app.inject('/_devtools/assets')).body.replace(/<[^>]+>/g, ' ').replace(/\s+/g, ' ')
  const raw = '<cache tags="product:7" id="{{ 7 }}">{{ isFragment }}</cache>'

  for (const how of ['miss', 'hit']) {
    await get(raw)
    t.match(await shown(), new RegExp(`:1:1 ${how} fresh for \\d+&nbsp;s product:7 id=7 fragment`))
  }
})

t.test('the guide', async t => {
  const { default: build } = await projectWith(t, filesOf('docs/cache.md')).load('app.js')
  const reviews = ['Good']
  let queries = 0
  const app = await build({
    reviews: async () => ++queries && [...reviews],
    addReview: (id, text) => reviews.push(text),
    isInCart: user => user === 'ann'
  })
  t.teardown(() => app.close())
  const page = async user => (await app.inject({ url: '/products/7', headers: { 'x-user': user } })).body.replace(/\s*\n\s*/g, '')

  t.equal(await page('ann'), '<p>Good</p><button>In your cart</button>')
  t.equal(await page('bob'), '<p>Good</p><button>Add to cart</button>')
  t.equal(queries, 1)

  await app.inject({ method: 'POST', url: '/products/7/reviews', payload: 'Fine', headers: { 'content-type': 'text/plain' } })
  t.match(await page('bob'), '<p>Good</p><p>Fine</p>')
})

browserTest(t, 'a hit starts its client code, under each reply\'s nonce', async (t, browser) => {
  const { app } = await cachingApp(t, {
    'page.njk': '<!doctype html><head><link rel="icon" href="data:,"><styles render /></head>{% for n in [1, 2] %}<cache><x-vote /></cache>{% endfor %}<scripts render />',
    'components/vote.njk': '{% client id=uid %}<p id="{{ uid }}">{{ count() }}</p><scripts><script>document.getElementById({{ uid | json }}).append(" inline")</script></scripts>',
    'components/vote.css': 'p { color: rgb(1, 2, 3) }',
    'components/vote.client.js': 'export default (element, { id }) => element.append(` ${id === element.id}`)'
  }, { core: { assets: { nonce: request => `n${request.id.replace('-', '')}` } } })
  app.get('/page', (request, reply) => {
    const nonce = `'nonce-n${request.id.replace('-', '')}'`
    return reply.header('content-security-policy', `script-src ${nonce} 'strict-dynamic'; style-src ${nonce}`).viewAsync('page')
  })
  const origin = await listen(app)
  const { page, problems } = await openPage(t, browser)

  for (const visit of ['miss', 'hit']) {
    await page.goto(`${origin}/page`)
    const seen = await page.locator('p').evaluateAll(all => all.map(each => `${each.textContent} ${getComputedStyle(each).color}`))
    t.strictSame(seen, Array(2).fill('1 inline true rgb(1, 2, 3)'), visit)
  }
  t.strictSame(problems, [])
})
