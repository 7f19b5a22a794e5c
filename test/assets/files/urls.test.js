// Which URLs get a hash, and how they print.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import fastifyStatic from '@fastify/static'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import t from 'tap'
import { failure, folderWith, writeFiles } from '../../support/app.js'
import { elementsOf, hashOf, inBothModes, integrityOf, layout, pageOf, siteWith, urlsOf, utf16 } from './support.js'

const A = hashOf('a()')
const FILES = { 'public/js/a.js': 'a()', 'views/page.njk': layout('<scripts src="/js/a.js" defer />') }

inBothModes(t, 'a local URL prints with the hash of its bytes', async (t, production) => {
  const app = await siteWith(t, FILES, { production })
  t.match(await pageOf(app), `<script src="/_assets/js/a-${A}.js" defer></script>`)
  t.equal((await app.inject(`/_assets/js/a-${A}.js`)).body, 'a()')
})

inBothModes(t, 'other URLs, and those of missing files, stay', async (t, production) => {
  const urls = ['https://example.org/js/a.js', '//example.org/js/a.js', 'js/a.js', '/js/gone.js', '/js', '/100%.js', '/_assets/js/a.js']
  const app = await siteWith(t, { ...FILES, 'views/page.njk': layout(urls.map(url => `<scripts src="${url}" />`).join('')) }, { production })
  t.same(urlsOf(await pageOf(app)), urls)
  await pageOf(app)
  t.same(app.warnings, production ? [] : ['/js/gone.js', '/js', '/100%.js'].map(url => `The asset "${url}" is no file in assets.root, so it gets no hash.`))
})

t.test('with no root, URLs print as written', async t => {
  const app = await siteWith(t, { ...FILES, 'views/page.njk': '<scripts src="/js/a.js" />{{ asset("/js/a.js") }}<img th-version src="/js/a.js">' }, { assets: { root: undefined } })
  t.equal(await pageOf(app), '/js/a.js<img src="/js/a.js"><script src="/js/a.js"></script>')
  t.equal((await app.inject('/_assets/js/a.js')).statusCode, 404)
  t.same(app.warnings, [])
})

t.test('an app\'s own asset() stays its own, and th-version is never printed', async t => {
  const app = await siteWith(t, FILES, { options: { onConfigure: env => env.addGlobal('asset', url => `own${url}`) } })
  t.equal(await app.view({ raw: '{{ asset("/js/a.js") }}<scripts><script th-version src="/js/a.js"></script><script th-version src="/b.js"></script></scripts>' }),
    `own/js/a.js<script src="/_assets/js/a-${A}.js"></script>\n<script src="/b.js"></script>`)
})

t.test('both fingerprints keep a suffix, and each serves the other\'s URLs', async t => {
  const files = { ...FILES, 'views/page.njk': '{{ asset("/js/a.js") }} {{ asset("/js/a.js?v=2#top") | safe }} {{ asset("/js/../js/a.js?#ie") }}' }
  const expected = {
    path: [`/_assets/js/a-${A}.js`, `/_assets/js/a-${A}.js?v=2#top`, `/_assets/js/a-${A}.js?#ie`],
    query: [`/_assets/js/a.js?v=${A}`, `/_assets/js/a.js?v=${A}&v=2#top`, `/_assets/js/a.js?v=${A}#ie`]
  }
  for (const fingerprint of ['path', 'query']) {
    const app = await siteWith(t, files, { production: true, assets: { fingerprint } })
    t.same((await pageOf(app)).split(' '), expected[fingerprint])
    for (const url of Object.values(expected).flat()) t.match(await app.inject(url), { body: 'a()', headers: { 'cache-control': /immutable/ } }, url)
    t.equal((await app.inject('/_assets/js/a.js?v=2')).statusCode, fingerprint === 'path' ? 200 : 404)
  }
})

t.test('th-version hashes src, href, poster and each candidate of srcset', async t => {
  const app = await siteWith(t, {
    'public/a.png': 'A', 'public/b,c.png': 'B',
    'views/page.njk': '<img th-version src="{{ src }}" srcset="/a.png, /b,c.png 2x,data:image/png;base64,AA 3x" alt="/a.png">' +
      '<a th-version href="/a.png#x">text</a><video th-version poster="/a.png"></video>'
  })
  const [a, b] = [`/_assets/a-${hashOf('A')}.png`, `/_assets/b%2Cc-${hashOf('B')}.png`]
  t.equal(await pageOf(app, 'page?src=/a.png'),
    `<img src="${a}" srcset="${a}, ${b} 2x,data:image/png;base64,AA 3x" alt="/a.png"><a href="${a}#x">text</a><video poster="${a}"></video>`)
  const hostile = '/a.png?"><script>'
  t.equal(elementsOf(await pageOf(app, `page?src=${encodeURIComponent(hostile)}`), 'img')[0].src, `${a}?"><script>`)
  t.match(await failure(app.view({ raw: '\n{{ asset(nothing) }}' })), { code: 'FST_TH_ARGUMENT', line: 2 })
})

inBothModes(t, 'names with spaces, accents and no extension, and byte-order marks', async (t, production) => {
  const app = await siteWith(t, {
    'public/my files/é (1).js': '\ufeffone()', [`public/${'ü.js'.normalize('NFD')}`]: utf16('two("ü")'), 'public/LICENSE': 'three', 'public/100%.js': 'four',
    'views/page.njk': layout(['/my files/é (1).js', '/%C3%BC.js', '/LICENSE', '/100%.js'].map(url => `<scripts src="${url}" />`).join(''))
  }, { production })
  const urls = urlsOf(await pageOf(app))
  t.equal(urls[0], `/_assets/my%20files/%C3%A9%20%281%29-${hashOf('\ufeffone()')}.js`)
  t.same(await Promise.all(urls.map(async url => (await app.inject(url)).body)), ['\ufeffone()', 'two("ü")', 'three', 'four'])
})

t.test('integrity is that of the bytes served, and a CDN gets what it needs to be used from another origin', async t => {
  const app = await siteWith(t, {
    ...FILES, 'public/a.css': 'a{background:url(js/a.js)}',
    'views/page.njk': layout('<scripts src="/js/a.js" /><styles href="/a.css" /><styles><link rel="icon" href="/js/a.js"></styles><scripts src="//example.org/b.js" />')
  }, { production: true, assets: { integrity: true, baseUrl: 'https://cdn.example.org/', prefix: 'static/v' } })
  const [, sheet, icon, script, foreign] = elementsOf(await pageOf(app), 'link', 'script')
  const css = `a{background:url(https://cdn.example.org/static/v/js/a-${A}.js)}`
  t.has(sheet, { href: `https://cdn.example.org/static/v/a-${hashOf(css)}.css`, integrity: integrityOf(css), crossorigin: 'anonymous' })
  t.has(script, { integrity: integrityOf('a()'), crossorigin: 'anonymous' })
  t.same([icon.integrity, foreign.integrity], [undefined, undefined])
  t.has(await app.inject(new URL(sheet.href).pathname), { body: css, headers: { 'access-control-allow-origin': '*', 'cross-origin-resource-policy': 'cross-origin' } })
})

t.test('under Fastify prefixes, in sibling contexts and beside @fastify/static', async t => {
  const folder = folderWith(t, { 'views/page.njk': '{{ asset("/a.js") }}', 'one/a.js': '1', 'two/a.js': '2', 'three/a.js': '3', 'four/a.js': '4' })
  const app = Fastify()
  t.teardown(() => app.close())
  app.register(fastifyStatic, { root: join(folder, 'one') })
  for (const [name, prefix] of [['one', ''], ['two', ''], ['three', '/admin'], ['four', '/shop/:lang']]) {
    app.register(async context => {
      await context.register(tagHelpers, { root: join(folder, 'views'), production: true, assets: { root: join(folder, name) } })
      context.get(`/${name}`, (request, reply) => reply.viewAsync('page'))
    }, { prefix })
  }
  for (const [page, base, body] of [['/one', '', '1'], ['/two', '', '2'], ['/admin/three', '/admin', '3'], ['/shop/de/four', '/shop/_', '4']]) {
    const url = (await app.inject(page)).body
    t.equal(url, `${base}/_assets/a-${hashOf(body)}.js`)
    t.equal((await app.inject(url)).body, body)
  }
  t.equal((await app.inject('/a.js')).body, '1')
})

t.test('outside production an edited, added or removed file shows on the next request', async t => {
  const app = await siteWith(t, { ...FILES, 'public/big.bin': Buffer.alloc(2 ** 20), 'views/page.njk': '<scripts src="/js/a.js" /><scripts src="/b.js" /><scripts src="/big.bin" />' })
  const big = fill => `/_assets/big-${hashOf(Buffer.alloc(2 ** 20, fill))}.bin`
  t.same(urlsOf(await pageOf(app)), [`/_assets/js/a-${A}.js`, '/b.js', big(0)])
  writeFiles(app.folder, { 'public/js/a.js': 'A()', 'public/b.js': 'b()' })
  t.equal((await app.inject(`/_assets/js/a-${A}.js`)).statusCode, 404)
  t.same(urlsOf(await pageOf(app)), [`/_assets/js/a-${hashOf('A()')}.js`, `/_assets/b-${hashOf('b()')}.js`, big(0)])
  rmSync(join(app.folder, 'public/js/a.js'))
  writeFiles(app.folder, { 'public/big.bin': Buffer.alloc(2 ** 20, 1) })
  t.same(urlsOf(await pageOf(app)), ['/js/a.js', `/_assets/b-${hashOf('b()')}.js`, big(1)])
})

t.test('in production a warm page and its scripts need no file', async t => {
  const app = await siteWith(t, FILES, { production: true })
  const html = await pageOf(app)
  rmSync(app.folder, { recursive: true })
  t.equal(await pageOf(app), html)
  t.equal((await app.inject(urlsOf(html)[0])).body, 'a()')
})

t.test('a wrong option stops start-up with its name', async t => {
  const select = () => 'a'
  for (const [assets, name] of [
    [{ root: 'nowhere' }, 'assets.root'], [{ root: 'views' }, 'assets.root'], [{ prefix: '/' }, 'assets.prefix'], [{ prefix: '/a/../b' }, 'assets.prefix'],
    [{ fingerprint: 'hash' }, 'assets.fingerprint'], [{ baseUrl: 'cdn.example.org' }, 'assets.baseUrl'], [{ outDir: 'public' }, 'assets.outDir'],
    [{ outDir: '.' }, 'assets.outDir'], [{ themes: { roots: { a: 'nowhere' }, select } }, 'assets.themes.roots.a'], [{ themes: { roots: {} } }, 'assets.themes.select'],
    [{ nonce: 'abc' }, 'assets.nonce'], [{ integrty: true }, 'integrity']
  ]) {
    t.match(await failure(siteWith(t, {}, { assets })), { code: 'FST_TH_OPTION', message: name }, JSON.stringify(assets))
  }
})
