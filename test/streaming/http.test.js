// A streamed reply beside other plugins, and the requests that get the page whole.
import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import compress from '@fastify/compress'
import etag from '@fastify/etag'
import Fastify from 'fastify'
import minifier from 'html-minifier-terser'
import t from 'tap'
import tagHelpers from 'fastify-tag-helpers'
import devtools from 'fastify-tag-helpers/devtools'
import forms from 'fastify-tag-helpers/forms'
import streaming from 'fastify-tag-helpers/streaming'
import { folderWith, listen } from '../support/app.js'
import { addRoutes, bodyOf, BROWSER, documentWith, open, partsIn, streamingApp, USER_AGENT } from './support.js'

const PAGE = documentWith('<defer><x-wait gate="a">content</x-wait><x-slot name="fallback">wait</x-slot></defer>')

t.test('who gets the page whole', async t => {
  const { app, gates } = await streamingApp(t, { 'page.njk': PAGE })
  addRoutes(app)

  async function ask ({ headers, ...options }) {
    gates.reset()
    const reply = app.inject({ url: '/stream/page', headers: { ...BROWSER, ...headers }, ...options }).end()
    await sleep(30)
    gates.open('a')
    return reply
  }

  const whole = {
    'a crawler': { headers: { 'user-agent': 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)' } },
    'a fragment': { headers: { 'hx-request': 'true' } },
    'a boosted link': { headers: { 'hx-request': 'true', 'hx-boosted': 'true' } },
    'a Turbo frame': { headers: { 'turbo-frame': 'f' } },
    'fetch()': { headers: { 'sec-fetch-mode': 'cors' } },
    'a post': { method: 'POST' },
    'a browser without JavaScript': { url: '/stream/page?a=1&_whole=1' }
  }
  for (const [name, options] of Object.entries(whole)) t.equal(bodyOf((await ask(options)).body), 'content', name)

  const head = await ask({ method: 'HEAD' })
  t.equal(Number(head.headers['content-length']), (await ask({ method: 'POST' })).body.length)
  t.match(head.headers.vary, /HX-Request.*User-Agent/)
})

t.test('with @fastify/compress and @fastify/etag', async t => {
  const { app, gates } = await streamingApp(t, { 'page.njk': PAGE })
  await app.register(etag)
  await app.register(compress)
  addRoutes(app)
  const origin = await listen(app)

  for (const [accepted, used] of [['gzip, deflate, br, zstd', 'gzip'], ['br', undefined], ['gzip;q=0, br', undefined]]) {
    gates.reset()
    const reply = await open(`${origin}/stream/page`, { 'accept-encoding': accepted })
    t.equal(bodyOf(await reply.until('data-th-end')), '[wait]')
    t.equal(reply.headers['content-encoding'], used)
    t.equal(reply.headers.etag, undefined)
    t.match(reply.headers.vary, 'Accept-Encoding')

    gates.open('a')
    t.match(partsIn(await reply.rest()), [{ html: 'content' }])
  }

  gates.reset()
  const left = await open(`${origin}/stream/page`, { 'accept-encoding': 'gzip' })
  left.leave()
  await once(gates.signals.a, 'abort')
})

t.test('a minifier keeps the places of the parts', async t => {
  const options = { useHtmlMinifier: minifier, htmlMinifierOptions: { removeComments: true, collapseWhitespace: true } }
  const { app, gates } = await streamingApp(t, { 'page.njk': PAGE.replace('<body>', '<body> <!-- gone --> ') }, { options })
  addRoutes(app)

  const reply = await open(`${await listen(app)}/stream/page`)
  t.equal(bodyOf(await reply.until('data-th-end')), '[wait]')
  gates.open('a')
  t.match(partsIn(await reply.rest()), [{ html: 'content' }])
})

t.test('a late form works for a new visitor, and any other late header is an error', async t => {
  const setters = {
    cookie: reply => reply.setCookie('a', 'b'),
    header: reply => reply.headers({ a: 'b' }),
    status: reply => reply.code(404),
    redirect: reply => reply.redirect('/')
  }
  const bodies = ['<form th-csrf></form>', ...Object.keys(setters).map(name => `{{ setLate("${name}") }}`)]
  const page = documentWith(bodies.map(body => `<defer><x-wait gate="a">${body}</x-wait></defer>`).join(''))

  const { app, gates, logs } = await streamingApp(t, { 'page.njk': page })
  await app.register(forms)
  app.tagHelpers.addFunction('setLate', ({ reply }, name) => void setters[name](reply))
  app.post('/save', { config: { csrf: true } }, async () => 'saved')
  addRoutes(app)

  const reply = await open(`${await listen(app)}/stream/page`)
  await reply.until('data-th-end')
  gates.open('a')

  const [, token] = /name="_csrf" value="(.+?)"/.exec(partsIn(await reply.rest())[0].html)
  const cookie = reply.headers['set-cookie'].map(line => line.split(';')[0]).join('; ')
  t.equal((await app.inject({ method: 'POST', url: '/save', headers: { cookie }, payload: { _csrf: token } })).body, 'saved')
  t.same(logs.map(({ err }) => err.code), Array(4).fill('FST_TH_LATE_HEADER'))
})

t.test('a client that does not read is sent no more, and is let go', async t => {
  const page = documentWith('{% for n in range(400) %}<defer><x-wait gate="a">{{ big | safe }}</x-wait></defer>{% endfor %}')
  const { app, gates, logs } = await streamingApp(t, { 'page.njk': page }, { limits: { timeout: 1500 } })
  let raw
  app.addHook('onRequest', async (request, reply) => { raw = reply.raw })
  addRoutes(app, { big: 'x'.repeat(250_000) })

  const socket = connect(new URL(await listen(app)).port, '127.0.0.1')
  t.teardown(() => socket.destroy())
  socket.write(`GET /stream/page HTTP/1.1\r\nHost: localhost\r\nAccept: text/html\r\nUser-Agent: ${USER_AGENT}\r\n\r\n`)
  await once(socket, 'readable')
  gates.open('a')

  let most = 0
  while (!raw.destroyed) {
    most = Math.max(most, raw.writableLength)
    await sleep(20)
  }
  t.ok(most > 0 && most < 200_000, `${most} bytes of 100 MB waited`)
  t.match(logs, [{ msg: /stopped reading/ }])
})

t.test('a hook that fails after the page has rendered ends the parts', async t => {
  const { app, gates } = await streamingApp(t, { 'page.njk': PAGE })
  await app.register(compress)
  app.addHook('onSend', async (request, reply, payload) => {
    if (typeof payload !== 'string') throw new Error('No streams')
  })
  addRoutes(app)

  const reply = await open(`${await listen(app)}/stream/page`, { 'accept-encoding': 'gzip' })
  t.equal(reply.status, 500)
  t.match(await reply.rest(), 'No streams')
  if (!gates.signals.a.aborted) await once(gates.signals.a, 'abort')
})

t.test('the inspector lists the parts and their assets', async t => {
  const page = documentWith('<defer>now</defer>\n<defer><x-wait gate="a"><scripts src="/late.js" /></x-wait></defer>\n<defer><x-wait gate="b" /></defer>')
  const { app, gates } = await streamingApp(t, { 'page.njk': page })
  await app.register(devtools)
  addRoutes(app)

  const origin = await listen(app)
  const reply = await open(`${origin}/stream/page`)
  gates.open('a')
  gates.fail('b')
  await reply.rest()

  const inspector = await (await fetch(`${origin}/_devtools/assets`)).text()
  t.match(inspector, /page.njk:1:[^]*in place[^]*page.njk:2:[^]*streamed[^]*page.njk:3:[^]*b is broken[^]*\/late.js/)
})

t.test('in any order, under another name, and in sibling contexts', async t => {
  const root = folderWith(t, { 'page.njk': '<defer>a</defer>' })
  const app = Fastify()
  t.teardown(() => app.close())

  app.register(async early => {
    early.register(streaming)
    early.register(tagHelpers, { root, propertyName: 'page' })
    early.get('/', (request, reply) => reply.pageStream('page'))
  }, { prefix: '/early' })

  app.register(async outer => {
    await outer.register(tagHelpers, { root })
    for (const prefix of ['/one', '/two']) {
      outer.register(async inner => {
        await inner.register(streaming)
        inner.get('/', (request, reply) => reply.viewStream('page'))
      }, { prefix })
    }
  })

  for (const url of ['/early', '/one', '/two']) t.equal((await app.inject({ url, headers: BROWSER })).body, 'a')
  await t.rejects(Fastify().register(streaming, { timeout: 1 }).ready(), { code: 'FST_TH_OPTION' })
})
