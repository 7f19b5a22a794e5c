// What a request collects, and how that reaches its reply.
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import etag from '@fastify/etag'
import Fastify from 'fastify'
import * as minifier from 'html-minifier-terser'
import t from 'tap'
import tagHelpers from 'fastify-tag-helpers'
import { appWith, folderWith, listen } from '../support/app.js'
import { assetsIn } from '../support/render.js'

const files = {
  'layout.njk': '<!doctype html><head><styles render /></head><body>  {% block main %}{{ body | safe }}{% endblock %}  <scripts render /></body>',
  'page.njk': '{% extends "layout.njk" %}{% set a = 1 %}<scripts src="/top.js" />{% block main %}{{ a }}<scripts src="/page.js" />{% block inner %}i{% endblock %}{% endblock %}',
  'part.njk': '<p>part</p><scripts src="/part.js" /><styles href="/part.css" />',
  'failing.njk': '{% extends "layout.njk" %}{% block main %}<scripts src="/failed.js" /><my-late />{{ nothing() }}{% endblock %}'
}
const assets = { libraries: { lib: { scripts: ['/lib.js'] } } }

t.test('renders and code share the collector', async t => {
  const app = await appWith(t, files, { assets })
  app.get('/nested', async (request, reply) => reply.viewAsync('layout', { body: await reply.viewAsync('part') }))
  app.get('/fragment', (request, reply) => reply.view('part'))
  app.get('/joined', async (request, reply) => `${await reply.viewAsync('part')}${await reply.viewAsync('part')}`)
  app.get('/json', async (request, reply) => ({ html: await reply.viewAsync('part'), ...request.assets.list() }))
  app.get('/first', async (request, reply) => {
    const html = await reply.viewAsync('page')
    for (let row = 0; row < 20; row++) await reply.viewAsync({ raw: '{{ row }}' }, { row })
    return html
  })
  app.get('/inner', async (request, reply) => reply.viewAsync('layout', { body: await reply.viewAsync({ raw: '{% include "part.njk" %}<scripts render />' }) }))
  app.get('/plain', (request, reply) => {
    request.assets.script('/unused.js')
    return reply.type('text/html').send('<p>plain</p>')
  })
  app.get('/late', async (request, reply) => {
    const html = await reply.viewAsync('page')
    request.assets.script('/late.js', { priority: 1, needs: 'lib' })
    request.assets.style('/late.css', { media: 'print' })
    return request.query.change ? html.replace('<head>', '<head><meta>') : html
  })
  app.get('/hook', { onSend: async (request, reply, payload) => payload }, async (request, reply) => {
    request.assets.need('lib', { at: 'head' })
    return reply.viewAsync('page')
  })
  app.get('/block', (request, reply) => reply.viewBlock('page', request.query.name))
  app.get('/wrong', request => request.assets[request.query.method](...JSON.parse(request.query.args)))
  const body = async url => (await app.inject(url)).body

  t.same(assetsIn(await body('/nested')), ['/part.css', '/part.js'])
  t.equal(await body('/fragment'), '<link rel="stylesheet" href="/part.css"><p>part</p><script src="/part.js"></script>')
  t.equal(await body('/joined'), '<link rel="stylesheet" href="/part.css"><p>part</p><p>part</p><script src="/part.js"></script>')
  t.match(JSON.parse(await body('/json')), { html: /^<p>part<\/p>$/, scripts: [{ url: '/part.js', at: 'body', priority: 0 }], styles: [{ url: '/part.css' }] })
  t.same(assetsIn(await body('/first')), ['/top.js', '/page.js'])
  t.same(assetsIn(await body('/inner')), ['/part.css', '/part.js'])
  t.equal(await body('/plain'), '<p>plain</p>')
  t.same(assetsIn(await body('/late')), ['/late.css', '/lib.js', '/late.js', '/top.js', '/page.js'])
  t.same(assetsIn(await body('/late?change=1')), ['/late.css', '/top.js', '/page.js', '/lib.js', '/late.js'])
  t.match(await body('/hook'), /<script src="\/lib.js"><\/script><\/head>/)
  t.equal(await body('/block?name=main'), '1i<script src="/top.js"></script>\n<script src="/page.js"></script>')
  t.equal(await body('/block?name=inner'), 'i<script src="/top.js"></script>')
  t.match(await body('/block?name=mian'), /FST_TH_UNKNOWN_BLOCK.*did you mean `main`/)
  t.match(await body('/block'), /FST_TH_ARGUMENT/)
  for (const [method, args, code] of [['script', [''], 'ARGUMENT'], ['need', ['lib', 'b'], 'ARGUMENT'], ['need', ['gone'], 'UNKNOWN_LIBRARY']]) {
    t.match(await body({ url: '/wrong', query: { method, args: JSON.stringify(args) } }), `FST_TH_${code}`)
  }
})

t.test('an error page has none of the failed page\'s assets', async t => {
  const app = await appWith(t, files, { assets })
  app.tagHelpers.add('my-late', async ({ assets }) => assets.script(await sleep(1, '/late.js')))
  app.addHook('preHandler', async request => request.assets.script('/site.js'))
  app.setErrorHandler(async (error, request, reply) => reply.code(500).viewAsync('layout', { body: await sleep(10, error.code) }))
  app.setNotFoundHandler((request, reply) => reply.code(404).view('part'))
  app.get('/:page', { config: { assets: { needs: ['lib'] } } }, async (request, reply) => {
    request.assets.script('/handler.js')
    await reply.viewAsync('part')
    return request.params.page === 'gone' ? reply.callNotFound() : reply.view(request.params.page)
  })
  const reply = await app.inject('/failing')
  t.match(reply.body, 'FST_TH_RENDER')
  t.same(assetsIn(reply.body), ['/site.js'])
  for (const url of ['/no/route', '/gone']) t.same(assetsIn((await app.inject(url)).body), ['/part.css', '/site.js', '/part.js'])
})

t.test('500 interleaved requests never share an asset', async t => {
  const app = await appWith(t, { ...files, 'own.njk': '{% extends "layout.njk" %}{% block main %}<my-slow><scripts src="/in{{ id }}.js" /></my-slow>{% endblock %}' })
  app.tagHelpers.add('my-slow', async ({ content, request, assets }) => {
    await sleep(request.params.id * 7 % 13)
    assets.style(`/helper${request.params.id}.css`)
    return content()
  })
  app.get('/:id', async (request, reply) => {
    request.assets.script(`/code${request.params.id}.js`)
    await sleep(request.params.id % 5)
    return reply.viewAsync('own', request.params)
  })
  const origin = await listen(app)
  const ids = Array.from({ length: 500 }, (_, id) => id)
  const pages = await Promise.all(ids.map(async id => assetsIn(await (await fetch(`${origin}/${id}`)).text())))
  t.same(pages, ids.map(id => [`/helper${id}.css`, `/code${id}.js`, `/in${id}.js`]))
})

for (const first of [true, false]) {
  t.test(`beside compress and etag, registered ${first ? 'before' : 'after'} them`, async t => {
    const app = Fastify()
    const plugins = [[etag], [compress, { threshold: 0 }]]
    for (const plugin of plugins.toSpliced(first ? 0 : 2, 0, [tagHelpers, { root: folderWith(t, files) }])) await app.register(...plugin)
    let version = 1
    app.get('/:page', async (request, reply) => {
      const html = await reply.viewAsync(request.params.page)
      request.assets.script(`/v${version}.js`)
      return html
    })
    app.get('/sent', async (request, reply) => reply.send(await reply.viewAsync({ raw: 'a<scripts src="/v{{ version }}.js" />' }, { version })))
    for (const [url, own] of [['/sent', []], ['/page', ['/top.js', '/page.js']], ['/part', ['/part.css', '/part.js']]]) {
      const get = tag => app.inject({ url, headers: { 'accept-encoding': 'gzip', 'if-none-match': tag } })
      const reply = await get('none')
      t.same(assetsIn(gunzipSync(reply.rawPayload).toString()), [...own, `/v${version}.js`])
      t.equal((await get(reply.headers.etag)).statusCode, 304)
      version++
      t.equal((await get(reply.headers.etag)).statusCode, 200)
    }
  })
}

t.test('with the HTML minifier', async t => {
  const options = { useHtmlMinifier: minifier, htmlMinifierOptions: { collapseWhitespace: true, removeAttributeQuotes: true }, pathsToExcludeHtmlMinifier: ['/not/:page'] }
  const app = await appWith(t, files, { options })
  for (const url of ['/:page', '/not/:page']) {
    app.get(url, async (request, reply) => {
      const html = await reply.viewAsync(request.params.page)
      if (request.query.late) request.assets.script('/late.js', { priority: 1 })
      return html
    })
  }
  const page = late => `<!doctype html><head></head><body>1i${late}<script src=/top.js></script><script src=/page.js></script></body>`
  t.equal((await app.inject('/page')).body, page(''))
  t.equal((await app.inject('/page?late=1')).body, page('<script src=/late.js></script>'))
  t.equal((await app.inject('/part')).body, '<link rel=stylesheet href=/part.css><p>part</p><script src=/part.js></script>')
  t.match((await app.inject('/not/page')).body, '  1i  <script src="/top.js">')
})

t.test('a render that is still running when its request fails adds nothing to the error page', async t => {
  const app = await appWith(t, files)
  let release
  let running
  app.tagHelpers.add('my-gate', () => new Promise(resolve => { release = resolve }))

  app.get('/', async (request, reply) => {
    running = reply.viewAsync({ raw: '<scripts src="/failed.js" /><my-gate />' })
    throw new Error('No')
  })
  app.setErrorHandler(async (_error, request, reply) => {
    request.assets.script('/error.js')
    release('')
    await running
    return reply.viewAsync('layout')
  })

  t.same(assetsIn((await app.inject('/')).body), ['/error.js'])
})

t.test('a render inside anything that Fastify writes as JSON is sent as JSON', async t => {
  class Result {
    constructor (html) {
      this.html = html
    }
  }
  const json = '{"html":"<p>part</p>"}'
  const cases = [
    [html => new Result(html), 'application/json', json],
    [html => Object.assign(Object.create(null), { html }), 'application/json', json],
    [html => ({ toJSON: () => ({ html }) }), 'application/json', json],
    [html => html.length, 'application/json', '11'],
    [() => new Date(0), 'application/json', '"1970-01-01T00:00:00.000Z"'],
    [html => Buffer.from(html), 'text/html', '<p>part</p>'],
    [html => Readable.from([html]), 'text/html', '<p>part</p>'],
    [html => new Blob([html]).stream(), 'text/html', '<p>part</p>']
  ]

  const app = await appWith(t, files)
  app.get('/:index', async (request, reply) => cases[request.params.index][0](await reply.viewAsync('part')))

  for (const [index, [wrap, type, body]] of cases.entries()) {
    const reply = await app.inject(`/${index}`)
    t.same([reply.headers['content-type'].split(';')[0], reply.body], [type, body], String(wrap))
  }
})
