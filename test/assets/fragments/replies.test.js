// What the server sends for a part of a page.
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { elementsOf, layout, pageOf, siteWith, urlsOf } from '../files/support.js'

const FILES = {
  'views/base.njk': layout('<scripts src="/layout.js" />{% block side %}{% endblock %}{% block main %}{% endblock %}'),
  'views/modal.njk': '<dialog>{% block main %}{% endblock %}</dialog>',
  'views/page.njk': `{% extends "modal.njk" if isFragment else "base.njk" %}{% set greeting = "Hi" %}<styles href="/page.css" />
    {% block side %}<scripts src="/side.js" />{% endblock %}{% block main %}<scripts src="/main.js" /><p>{{ greeting }} {{ name }}</p>{% endblock %}`,
  'views/components/card.njk': '{% props title: string %}\n<scripts src="/card.js" /><h2 id="{{ uid }}" {{ attrs }}>{{ title }}</h2>'
}

async function appWith (t, assets) {
  const app = await siteWith(t, FILES, { assets: { root: undefined, ...assets } })
  app.get('/block/:name', (request, reply) => reply.viewBlock('page', request.params.name, { name: '<Ann>' }))
  app.get('/component/:name', (request, reply) => reply.viewComponent(request.params.name, { ...request.query }))
  app.get('/asks', (request, reply) => reply.header('vary', 'Cookie').send({ isFragment: request.isFragment }))
  app.get('/json', async (request, reply) => {
    const html = await reply.viewComponent('card', { title: 'a' })
    return reply.type('application/json').send({ html })
  })
  app.get('/plain', (request, reply) => reply.type('text/html').send('<p></p>'))
  return app
}

t.test('viewBlock brings the assets of the block and those outside all blocks', async t => {
  const app = await appWith(t)
  t.has(await app.inject('/block/main'), {
    body: '<link rel="stylesheet" href="/page.css"><p>Hi &lt;Ann&gt;</p><script src="/main.js"></script>', headers: { 'content-type': 'text/html; charset=utf-8' }
  })
  t.match((await app.inject('/block/mian')).json(), { code: 'FST_TH_UNKNOWN_BLOCK', message: 'did you mean `main`' })
})

t.test('viewComponent checks its props, and its ids differ from reply to reply', async t => {
  const app = await appWith(t)
  const [first, second] = await Promise.all([1, 2].map(async () => (await app.inject('/component/card?title=Hi&class=wide')).body))
  t.match(first, /^<h2 id="[\w-]+" class="wide">Hi<\/h2><script src="\/card.js"><\/script>$/)
  t.not(elementsOf(first, 'h2')[0].id, elementsOf(second, 'h2')[0].id)
  t.equal((await app.inject('/component/card')).json().code, 'FST_TH_MISSING_PROP')
  t.equal((await app.inject('/component/..%2Fbase')).json().code, 'FST_TH_UNKNOWN_COMPONENT')
})

t.test('isFragment', async t => {
  const app = await appWith(t)
  const hx = { 'hx-request': 'true' }
  for (const [headers, isFragment] of [
    [{}, false], [hx, true], [{ 'turbo-frame': 'a' }, true], [{ 'x-requested-with': 'XMLHttpRequest' }, true], [{ 'x-requested-with': 'org.example.app' }, false],
    [{ ...hx, 'hx-boosted': 'true' }, false], [{ ...hx, 'hx-request-type': 'full' }, false], [{ ...hx, 'hx-boosted': 'true', 'hx-request-type': 'partial' }, true],
    [{ ...hx, 'hx-request-type': 'partial', 'hx-history-restore-request': 'true' }, false]
  ]) t.same((await app.inject({ url: '/asks', headers })).json(), { isFragment }, JSON.stringify(headers))
  const vary = 'HX-Request, HX-Request-Type, HX-Boosted, HX-History-Restore-Request, Turbo-Frame, X-Requested-With'
  t.equal((await app.inject('/asks')).headers.vary, `Cookie, ${vary}`)
  t.equal((await app.inject('/component/card?title=a')).headers.vary, undefined, 'only where it was read')
  t.match(await app.inject({ url: '/view/page', headers: hx }), { body: /^<link [^>]+><dialog>/, headers: { vary } })
  t.match(await app.inject('/view/page'), { body: /^<!doctype/, headers: { vary } })
})

t.test('with `fragments`, a page gets the loader and each reply a key of its own', async t => {
  const app = await appWith(t, { fragments: true })
  const [, loader] = urlsOf(await pageOf(app))
  t.match(loader, /^\/_assets\/_loader-\w{16}\.js$/)
  t.ok(gzipSync((await app.inject(loader)).rawPayload).length < 4000, 'it is under 4 kB')
  const [first, second] = await Promise.all([app.inject('/block/main'), app.inject('/block/main')])
  const key = first.headers['tag-helpers-key']
  t.equal(first.body, `<link data-th-key="${key}" rel="stylesheet" href="/page.css"><p>Hi &lt;Ann&gt;</p><script data-th-key="${key}" src="/main.js"></script>`)
  t.not(second.headers['tag-helpers-key'], key)
  t.equal((await app.inject('/plain')).headers['tag-helpers-key'], undefined)
  t.notMatch((await app.inject('/json')).json().html, 'script')
  t.notMatch(await app.view('page'), /_loader|data-th-key/, 'a render with no request may be an email')
})

t.test('a document with no assets and no placeholder gets the loader too, once', async t => {
  const app = await appWith(t, { fragments: true })
  const raw = '<!doctype html><html><head></head><body></body></html>'
  app.get('/bare', (request, reply) => reply.viewAsync({ raw }))
  app.get('/edited', async (request, reply) => {
    const html = await reply.viewAsync({ raw })
    request.assets.script('/late.js')
    return html.replace('<body>', '<body id="a">')
  })
  app.get('/wrapped', async (request, reply) => raw.replace('<body>', `<body>${await reply.viewComponent('card', { title: 'a' })}`))
  for (const url of ['/bare', '/edited', '/wrapped']) {
    const { body } = await app.inject(url)
    t.match(body, /<head><script [^>]+_loader[^>]+><\/script><\/head>/, url)
    t.equal(body.split('_loader').length, 2)
  }
})
