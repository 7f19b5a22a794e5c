// CSRF, and life beside what an app has registered already.
import cookie from '@fastify/cookie'
import csrfProtection from '@fastify/csrf-protection'
import formbody from '@fastify/formbody'
import forms, { defineForm } from 'fastify-tag-helpers/forms'
import t from 'tap'
import { appWith, listen } from '../support/app.js'
import { encode, formsApp, lines, object, pageOf, submission, URLENCODED } from './support.js'

const text = { type: 'string' }
const schema = object({ name: text, links: { type: 'array', items: object({ url: text }) } }, ['name'])
const form = defineForm(schema)
const PAGE = '<form th-form="{{ form }}"><editor /></form><form th-form="{{ form }}"></form><meta content="{{ own }}">'

async function site (t, { before = () => {}, options } = {}) {
  const app = await appWith(t, { 'page.njk': PAGE })
  await before(app)
  await app.register(forms, options)
  app.get('/', (request, reply) => reply.viewAsync('page', { form: form.from({ name: 'Ann' }), own: request.query.own && reply.generateCsrf() }))
  app.route({ method: ['POST', 'PUT', 'DELETE'], url: '/', config: { form }, handler: async request => request.form })
  app.post('/plain', async request => ({ body: request.body, form: request.form ?? null }))
  return app
}

async function visit (app, url = '/') {
  const response = await app.inject(url)
  const page = pageOf(response)
  const headers = { ...URLENCODED, cookie: response.cookies.map(({ name, value }) => `${name}=${encodeURIComponent(value)}`).join('; ') }
  const send = (body, more, method = 'POST') => app.inject({ method, url: '/', payload: encode(body), headers: { ...headers, ...more } })
  return { response, page, send, token: page.one('input', { type: 'hidden' })?.attrs.value }
}

t.test('an unsafe method needs a valid token', async t => {
  const app = await site(t)
  const { response, page, send, token } = await visit(app)
  t.match(response.cookies, [{ name: '_csrf', httpOnly: true, sameSite: 'Lax', path: '/' }])
  t.strictSame(page.all('input', { name: '_csrf' }).map(({ attrs }) => attrs.value), [token, token], 'one token for both forms')
  t.strictSame((await send({ _csrf: token, name: 'Bo' })).json(), { valid: true, data: { name: 'Bo' }, errors: [] })
  t.equal((await send({ name: 'Bo' }, { 'x-csrf-token': token })).statusCode, 200)
  for (const method of ['POST', 'PUT', 'DELETE']) t.equal((await send({ name: 'Bo' }, {}, method)).statusCode, 403, method)
  t.equal((await send({ _csrf: (await visit(app)).token, name: 'Bo' })).statusCode, 403, 'the token of another visitor')
  t.equal((await send({ _csrf: token, name: 'Bo' }, { cookie: '' })).statusCode, 403)
  t.equal((await send('_csrf=a&_csrf=b')).statusCode, 403)
  t.strictSame((await app.inject({ method: 'POST', url: '/plain', payload: 'a=1', headers: URLENCODED })).json(), { body: { a: '1' }, form: null })
})

t.test('a token that the app makes on a first visit does not void ours, nor ours it', async t => {
  const { page, send, token } = await visit(await site(t), '/?own=1')
  for (const _csrf of [token, page.one('meta').attrs.content]) t.equal((await send({ _csrf, name: 'Bo' })).statusCode, 200)
  const early = await site(t, { async before (app) {
    await app.register(cookie)
    await app.register(csrfProtection)
    app.addHook('onRequest', async (request, reply) => { reply.locals = { early: reply.generateCsrf() }; reply.header('x-token', reply.locals.early) })
  } })
  const first = await visit(early)
  for (const _csrf of [first.token, first.response.headers['x-token']]) t.equal((await first.send({ _csrf, name: 'Bo' })).statusCode, 200, 'in an earlier hook')
})

t.test('csrf: false, for the app or one form', async t => {
  const app = await site(t, { options: { csrf: false } })
  const { response, token, send } = await visit(app)
  t.strictSame([token, response.cookies, app.hasDecorator('parseCookie')], [undefined, [], false])
  t.equal((await send('name=Bo')).json().valid, true)
  const mixed = await site(t)
  mixed.post('/hook', { config: { form: defineForm(schema, { csrf: false }) } }, async request => request.form)
  t.equal((await mixed.inject({ method: 'POST', url: '/hook', payload: { name: 'Bo' } })).json().valid, true)
})

t.test('plugins that the app has registered itself', async t => {
  const setups = {
    formbody: app => app.register(formbody),
    cookie: app => app.register(cookie, { secret: 'x'.repeat(32) }),
    'a cookie plugin that does not parse': app => app.register(cookie, { hook: false }),
    'all three, signed and not awaited': async app => {
      app.register(formbody).register(cookie, { secret: 'x'.repeat(32) }).register(csrfProtection, { cookieKey: 'guard', cookieOpts: { signed: true } })
    },
    'a parser of its own': app => app.addContentTypeParser(URLENCODED['content-type'], { parseAs: 'string' }, async (_, body) => Object.fromEntries(new URLSearchParams(body)))
  }
  for (const [name, before] of Object.entries(setups)) {
    const { send, token } = await visit(await site(t, { before }))
    t.strictSame((await send({ _csrf: token, name: 'Bö', 'links[0].url': 'u' })).json().data, { name: 'Bö', links: [{ url: 'u' }] }, name)
    t.equal((await send({ name: 'Bo' })).statusCode, 403, name)
  }
})

t.test('csrf-protection with a field and user of its own', async t => {
  const { page, send } = await visit(await site(t, {
    before: app => app.register(cookie).register(csrfProtection, { getToken: request => request.body.token, getUserInfo: () => 'ann', csrfOpts: { hmacKey: 'k' } }),
    options: { csrf: { field: 'token', token: (request, reply) => reply.generateCsrf({ userInfo: 'ann' }) } }
  }))
  t.equal((await send(new Map(submission(page)))).json().valid, true)
})

t.test('a parser that nests names and loses parts of them does not reach the form', async t => {
  const parser = body => Object.fromEntries([...new URLSearchParams(body)].map(([name, value]) => [name.replace(/\[.*/, ''), value]))
  const app = await site(t, { before: instance => instance.register(formbody, { parser }), options: { csrf: false } })
  app.addHook('preValidation', async request => { if (request.body.name === 'lower') request.body.name = 'UPPER' })
  const origin = await listen(app)
  const post = async (url, body) => fetch(origin + url, { method: 'POST', body: new URLSearchParams(body) })
  const name = 'é'.repeat(100_000)
  t.strictSame((await (await post('/', { name, 'links[0].url': 'a', 'links[1].url': 'b' })).json()).data, { name, links: [{ url: 'a' }, { url: 'b' }] })
  t.strictSame((await (await post('/plain', { 'links[0].url': 'a' })).json()).body, { links: 'a' }, 'other routes keep that parser')
  t.strictSame((await (await post('/', { name: 'lower' })).json()).data, { name: 'UPPER' }, 'a hook can still change a body that is whole')
  t.equal((await app.inject({ method: 'POST', url: '/', payload: `name=${'x'.repeat(2 ** 20)}`, headers: URLENCODED })).statusCode, 413)
})

t.test('other routes keep Fastify\'s validation, and binding follows the app\'s hooks', async t => {
  const app = await formsApp(t)
  app.post('/api', { schema: { body: object({ n: { type: 'integer' }, on: { type: 'boolean', default: true } }) } }, async request => request.body)
  const guarded = defineForm(schema, { fields: { name: { access: request => request.role } } })
  await app.register(async child => {
    child.post('/in', { config: { form: guarded }, preHandler: async request => { request.role += 'it' } }, async request => request.form)
    child.addHook('preHandler', async request => { request.role = 'ed' })
  }, { prefix: '/child' })
  t.strictSame((await app.inject({ method: 'POST', url: '/api', payload: { n: '0x10' } })).json(), { n: 16, on: true })
  t.strictSame((await app.inject({ method: 'POST', url: '/child/in', payload: { name: 'Bo' } })).json().data, { name: 'Bo' })
})

t.test('a GET is never valid, except for a search form', async t => {
  const app = await formsApp(t, { 'page.njk': PAGE }, { csrf: true })
  const search = defineForm(object({ q: text, page: { type: 'integer', default: 1 } }, ['q']), { method: 'get' })
  app.route({ method: ['GET', 'POST'], url: '/edit', config: { form }, handler: async request => request.form })
  app.get('/find', { config: { form: search } }, async request => request.form)
  app.get('/page', { config: { form: search } }, (request, reply) => reply.viewAsync('page', { form: request.form }))
  t.strictSame((await app.inject('/edit?name=Bo')).json(), { valid: false, data: {}, errors: [] })
  t.strictSame((await app.inject('/find?utm=1')).json(), { valid: false, data: {}, errors: [] })
  t.strictSame((await app.inject('/find?q=a+b&page=2')).json().data, { q: 'a b', page: 2 })
  t.strictSame(lines((await app.inject('/find?q=')).json()), ['q: Q is required'])
  const page = pageOf(await app.inject('/page?q=x'))
  t.match(page.one('form').attrs, { method: 'get' })
  t.strictSame(submission(page), [['q', 'x'], ['page', '']])
})
