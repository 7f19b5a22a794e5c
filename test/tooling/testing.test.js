import compress from '@fastify/compress'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import navigation from 'fastify-tag-helpers/navigation'
import { render } from 'fastify-tag-helpers/testing'
import t from 'tap'
import { appWith, failure, folderWith } from '../support/app.js'

const FILES = {
  'components/field.njk': '<label for="{{ uid }}">{{ slot }}</label><scripts src="/field.js" /><styles href="/field.css" />',
  'profile.njk': '<!doctype html><body>{{ user }} <x-field>a</x-field><x-field>b</x-field><scripts src="/first.js" priority="1" /></body>',
  'broken.njk': 'a\n {{ nope() }}'
}

t.test('it renders a page or raw text with no route, before and after the app is ready', async t => {
  const app = await appWith(t, FILES)
  const first = await render(app, 'profile', { user: '<Ann>' })
  t.match(first.html, /<body>&lt;Ann&gt; <label for="([\w-]+)">a<\/label><label for="(?!\1")[\w-]+">b<\/label><script src="\/first.js">/)
  t.strictSame(first.assets.scripts.map(({ url }) => url), ['/first.js', '/field.js'])
  t.strictSame(first.assets.styles.map(({ url }) => url), ['/field.css'])
  t.strictSame(await render(app, 'profile', { user: '<Ann>' }), first, 'again')
  t.strictSame(await render(await appWith(t, FILES), 'profile', { user: '<Ann>' }), first, 'in another app')
  t.strictSame(await render(app, { raw: '{{ 1 + 1 }}' }), { html: '2', assets: { scripts: [], styles: [] } })
  t.equal((await app.inject('/')).statusCode, 404, 'the app is as it was')
  t.equal(app.server.listening, false)
})

t.test('snapshots hold with client code and the fragment loader', async t => {
  const files = { 'components/vote.njk': '{% client n=1 %}<b id="{{ uid }}"></b>', 'components/vote.client.js': 'export default () => {}' }
  const [first, second] = await Promise.all([1, 2].map(async () => render(await appWith(t, files, { assets: { fragments: true } }), { raw: '<x-vote />' })))
  t.match(first.html, /<script data-th-key="0+" .*vote/)
  t.strictSame(second, first)
})

t.test('all of the app\'s hooks run, those added before the plugin and after it', async t => {
  const app = Fastify()
  const seen = []
  const hook = name => app.addHook(name, async () => { seen.push(name) })
  hook('onRequest')
  await app.register(tagHelpers, { root: folderWith(t) })
  for (const name of ['preParsing', 'preValidation', 'onResponse']) hook(name)
  app.addHook('preHandler', async (request, reply) => {
    reply.locals = { tab: request.query.tab, headers: Object.keys(request.headers).sort().join() }
    request.assets.script('/hook.js')
  })
  app.addHook('onSend', async (_request, _reply, payload) => `${payload}!`)
  const { html } = await render(app, { raw: '{{ tab }} {{ isFragment }} {{ headers }}' }, {}, { url: '/me?tab=2', headers: { 'hx-request': 'true' } })
  t.equal(html, '2 true host,hx-request,user-agent<script src="/hook.js"></script>!')
  t.strictSame(seen, ['onRequest', 'preParsing', 'preValidation', 'onResponse'])
})

t.test('a route at the URL gives its params, config and hooks, and its handler does not run', async t => {
  const app = await appWith(t, {}, { assets: { libraries: { chart: { scripts: ['/chart.js'] } } } })
  await app.register(navigation)
  app.get('/accounts/:id', {
    config: { nav: { id: 'account', title: 'Account' }, assets: { needs: ['chart'] } },
    preHandler: async (_request, reply) => { reply.locals = { from: 'route' } }
  }, () => 'the handler')
  const [{ html }, other] = await Promise.all([render(app, { raw: '{{ url("account") }} {{ from }}' }, {}, { url: '/accounts/7' }), app.inject('/accounts/7')])
  t.equal(html, '/accounts/7 route<script src="/chart.js"></script>')
  t.equal(other.body, 'the handler', 'a request beside it is left alone')
})

t.test('renders side by side keep apart', async t => {
  const app = await appWith(t)
  const pages = await Promise.all([1, 2, 3].map(n => render(app, { raw: '<scripts src="/{{ n }}.js" />' }, { n })))
  t.strictSame(pages.map(({ assets }) => assets.scripts.map(({ url }) => url)), [['/1.js'], ['/2.js'], ['/3.js']])
})

t.test('it rejects with the error, whatever the error handler makes of it', async t => {
  const app = await appWith(t, FILES)
  const refusal = new Error('No session')
  app.setErrorHandler((_error, _request, reply) => reply.code(200).send('Sorry'))
  app.addHook('preHandler', async request => { if (request.query.refuse) throw refusal })
  t.match(await failure(render(app, 'broken')), { code: 'FST_TH_RENDER', template: 'broken.njk', line: 2, column: 5 })
  t.match(await failure(render(app, 'nope')), { code: 'FST_TH_TEMPLATE_NOT_FOUND' })
  t.equal(await failure(render(app, 'profile', {}, { url: '/?refuse=1' })), refusal)
})

t.test('it says so when a hook answers in the view\'s place', async t => {
  const app = await appWith(t, FILES)
  app.addHook('onRequest', async (request, reply) => { if (!request.headers.cookie) return reply.redirect('/login') })
  t.match(await failure(render(app, 'profile')), { code: 'FST_TH_ARGUMENT', message: 'answered before the view could render: 302, to /login. Give the `headers`' })
  t.match((await render(app, 'profile', {}, { headers: { cookie: 'a=1' } })).html, '<label')
})

t.test('inner contexts and named registrations', async t => {
  const app = Fastify()
  await app.register(async admin => {
    await admin.register(tagHelpers, { root: folderWith(t, { 'a.njk': 'page' }), propertyName: 'page' })
    await admin.register(tagHelpers, { root: folderWith(t, { 'a.njk': 'mail' }), propertyName: 'mail' })
    admin.get('/', () => '')
  }, { prefix: '/admin' })
  t.equal((await render(app, 'a', {}, { url: '/admin' })).html, 'page')
  t.equal((await render(app, 'a', {}, { url: '/admin', propertyName: 'mail' })).html, 'mail')
  await t.rejects(render(app, 'a', {}, { url: '/admin', propertyName: 'view' }), { code: 'FST_TH_OPTION', message: 'Make it "page" or "mail".' })
})

t.test('an inner context needs no route either', async t => {
  async function build (prefixes) {
    const app = Fastify()
    const inner = []
    app.get('/', () => 'outside')
    for (const prefix of prefixes) {
      await app.register(async context => {
        await context.register(tagHelpers, { root: folderWith(t, { 'a.njk': `${inner.push(context)} {{ seen }}` }) })
        context.addHook('preHandler', async ({ url, query, params }, reply) => { reply.locals = { seen: [url, query.tab, Object.keys(params)].join(' ').trim() } })
      }, { prefix })
    }
    return { app, inner }
  }
  const one = await build(['/admin'])
  t.equal((await render(one.app, 'a')).html, '1 /')
  t.equal((await render(one.app, 'a', {}, { url: '/me?tab=2' })).html, '1 /me?tab=2 2')
  const { app, inner } = await build(['/a', '/b', '/b'])
  t.equal((await render(inner[1], 'a')).html, '2 /')
  for (const unclear of [app, inner[2]]) {
    await t.rejects(render(unclear, 'a', {}, { url: '/me' }), { code: 'FST_TH_ARGUMENT', message: 'Give the `url` of a route in the context that has the plugin.' })
  }
})

t.test('wrong arguments', async t => {
  const app = await appWith(t)
  await t.rejects(render('profile'), { code: 'FST_TH_ARGUMENT', message: 'The app is "profile".' })
  await t.rejects(render(Fastify(), 'a'), { code: 'FST_TH_ARGUMENT', message: 'does not have the plugin' })
  await t.rejects(render(app), { code: 'FST_TH_ARGUMENT', message: 'The page to render is undefined.' })
  await t.rejects(render(app, 'a', {}, { header: {} }), { code: 'FST_TH_OPTION', message: 'did you mean `headers`?' })
  await t.rejects(render(app, 'a', {}, { url: 'me' }), { code: 'FST_TH_OPTION' })
})

t.test('the headers of a browser still give text', async t => {
  const app = await appWith(t)
  await app.register(compress, { threshold: 1 })
  app.get('/me', () => 'unused')
  t.equal((await render(app, { raw: 'text' }, {}, { url: '/me', headers: { 'Accept-Encoding': 'gzip' } })).html, 'text')
})
