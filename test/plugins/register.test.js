// Registering the plugin, and its options.
import { pathToFileURL } from 'node:url'
import fastifyView from '@fastify/view'
import Fastify from 'fastify'
import nunjucks from 'nunjucks'
import t from 'tap'
import tagHelpers from 'fastify-tag-helpers'
import { appWith, failure, folderWith } from '../support/app.js'

t.test('options for @fastify/view give the same replies', async t => {
  const templates = [folderWith(t, { 'a.html': '{{ a }}{{ b }}{{ c | loud }}\n{% if a %}\n{% include "b.html" %}{% endif %}' }), folderWith(t, { 'b.html': 'b' })]
  const replies = []
  for (const plugin of [fastifyView, tagHelpers]) {
    const app = Fastify()
    await app.register(plugin, {
      engine: { nunjucks }, templates, viewExt: 'html', charset: 'ascii', propertyName: 'page', maxCache: 5, defaultContext: { a: 1, b: 1 },
      options: { trimBlocks: true, onConfigure: env => env.addFilter('loud', text => `${text}!`) }
    })
    app.addHook('preHandler', async (request, reply) => { reply.locals.b = 2 })
    app.get('/sync', (request, reply) => { reply.page('a', { c: 3 }) })
    app.get('/async', (request, reply) => reply.type('text/plain').pageAsync({ raw: '{{ b }}' }))
    const seen = await Promise.all(['/sync', '/async'].map(url => app.inject(url).then(({ body, headers }) => [body, headers['content-type']])))
    replies.push([seen, await app.page('a'), await new Promise(resolve => app.page('a.html', { c: 4 }, (_, html) => resolve(html)))])
  }
  t.same(replies[1], replies[0])
  t.same(replies[1][0][0], ['123!\nb', 'text/html; charset=ascii'])
})

t.test('a wrong option stops start-up with its name', async t => {
  for (const [options, message] of [
    [{ rot: 'views' }, /`rot`.*did you mean `root`/],
    [{ root: 'no-such-folder' }, /`root` names no folder/],
    [{ root: 3 }, /`root` is 3/],
    [{ limits: { depth: 0 } }, /`limits.depth`/],
    [{ limits: { timeout: 2 ** 31 } }, /`limits.timeout`/],
    [{ components: { prefix: 'x' } }, /`components.prefix`/],
    [{ assets: { libraries: [] } }, /`assets.libraries`/],
    [{ options: { onConfigure: true } }, /`options.onConfigure`/],
    [{ engine: { ejs: {} } }, /`engine`/],
    [{ layout: 'base.njk' }, /`layout`.*extends/]
  ]) t.match(await failure(appWith(t, {}, options)), { code: 'FST_TH_OPTION', message })
})

t.test('a wrong page', async t => {
  const app = await appWith(t)
  for (const page of [undefined, '', 3, {}]) t.match(await failure(app.view(page)), { code: 'FST_TH_ARGUMENT' })
  t.equal(await app.view({ raw: '' }), '')
})

t.test('each context can have its own', async t => {
  const app = Fastify()
  const section = name => async context => {
    await context.register(tagHelpers, {
      root: pathToFileURL(folderWith(t, { 'page.njk': `${name} <my-name />` })), assets: { libraries: { [name]: { scripts: [`/${name}.js`] } } }
    })
    context.tagHelpers.add('my-name', () => name.toUpperCase())
    context.get(`/${name}`, { config: { assets: { needs: [name] } } }, (request, reply) => reply.viewAsync('page'))
    if (name === 'b') context.register(section('inner'))
  }
  app.register(section('a')).register(section('b'))
  for (const name of ['a', 'b', 'inner']) t.equal((await app.inject(`/${name}`)).body, `${name} ${name.toUpperCase()}<script src="/${name}.js"></script>`)
})

t.test('two registrations in one context share helpers and libraries', async t => {
  const app = await appWith(t, { 'page.njk': 'wide <my-name />' })
  app.tagHelpers.add('my-name', ({ assets }) => assets.need('lib'))
  const root = folderWith(t, { 'page.html': 'narrow <my-name />' })
  await app.register(tagHelpers, { root, propertyName: 'mobile', viewExt: 'html', maxCache: 0, options: null, assets: { libraries: { lib: { scripts: ['/lib.js'] } } } })
  t.same([await app.view('page'), await app.mobile('page')], ['wide', 'narrow'].map(name => `${name} <script src="/lib.js"></script>`))
  t.match(await failure((async () => { await app.register(tagHelpers, { root }) })()), { code: 'FST_TH_REGISTRATION' })
})

t.test('an app keeps its own `th-stack` and `toServerEvent`', async t => {
  const app = await appWith(t)
  app.tagHelpers.add('[th-stack]', ({ attrs }) => attrs.without('th-stack').merge({ class: 'own' }))
  app.decorateReply('toServerEvent', () => 'own')
  app.get('/', (request, reply) => reply.viewAsync({ raw: '<p th-stack>{{ event }}</p>' }, { event: reply.toServerEvent() }))

  t.equal((await app.inject('/')).body, '<p class="own">own</p>')
})
