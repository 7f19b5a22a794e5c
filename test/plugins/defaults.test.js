// The default limits, and what plugins and hooks can still add to a page.
import Fastify from 'fastify'
import t from 'tap'
import tagHelpers from 'fastify-tag-helpers'
import { folderWith } from '../support/app.js'
import { assetsIn, viewsWith } from '../support/render.js'

t.test('the default limits', async t => {
  const { app, view, fail } = await viewsWith(t, { 'components/down.njk': '{% props n %}{% if n > 1 %}<x-down n="{{ n - 1 }}" />{% endif %}' })
  t.equal(await view('<x-down n="{{ 200 }}" />'), '')
  t.match(await fail('<x-down n="{{ 201 }}" />'), { code: 'FST_TH_LIMIT_DEPTH' })
  t.match(await fail('{% for n in range(50001) %}<scripts src="/{{ n }}.js" />{% endfor %}'), { code: 'FST_TH_LIMIT_ASSETS', message: /more than 50000 / })
  app.tagHelpers.add('my-soon', async () => '')
  const timers = t.capture(globalThis, 'setTimeout', setTimeout)
  await view('<my-soon />')
  t.ok(timers.args().some(([, delay]) => delay === 30_000))
})

t.test('a plugin adds a library, and an onSend hook needs it after the render', async t => {
  const app = Fastify()
  app.addHook('onSend', async request => { request.assets.need('late', { priority: 1 }) })
  await app.register(tagHelpers, { root: folderWith(t) })
  await app.register(async plugin => plugin.tagHelpers.library('late', { scripts: ['/late.js'] }))
  app.get('/', (request, reply) => reply.view({ raw: '<!doctype html><scripts src="/page.js" /><scripts render />' }))
  t.same(assetsIn((await app.inject('/')).body), ['/late.js', '/page.js'])
})

t.test('what is left out of a reply is logged, but not in production', async t => {
  for (const production of [false, true]) {
    const logs = []
    const { app } = await viewsWith(t, {}, { production }, { logger: { level: 'warn', stream: { write: line => logs.push(JSON.parse(line).msg) } } })
    app.get('/', (request, reply) => reply.type('text/plain').view({ raw: 'a<scripts src="/a.js" /><push to="lost" />' }))
    t.equal((await app.inject('/')).body, 'a')
    t.equal(logs.length, production ? 0 : 2)
    if (!production) t.match(logs, [/without its assets/, /"lost"/])
  }
})
