// An app with several sets of views, or several contexts, keeps their parts apart and invalidates them together.
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import cache from 'fastify-tag-helpers/cache'
import t from 'tap'
import { RedisServer } from '../support/redis.js'
import { cachingApp, until } from './support.js'

const redis = await new RedisServer().start()
t.teardown(() => redis.end())

const root = t.testdir({
  'lang.njk': '<cache>{{ lang() }}</cache>',
  'tagged.njk': '<cache tags="a, b">{{ now() }}</cache>',
  'orders.njk': '<cache>{{ orders() }}</cache>'
})

function newApp (t) {
  const app = Fastify()
  t.teardown(() => app.close())
  return app
}

const bodyOf = async (app, url, headers) => (await app.inject({ url, headers })).body

t.test('two registrations with the same files', async t => {
  const app = newApp(t)
  await app.register(tagHelpers, { root, defaultContext: { lang: () => 'en' } })
  await app.register(tagHelpers, { root, propertyName: 'welsh', defaultContext: { lang: () => 'cy' } })
  await app.register(cache)

  t.strictSame([await app.view('lang'), await app.welsh('lang')], ['en', 'cy'])
  await t.rejects(async () => app.register(cache), { code: 'FST_TH_OPTION' })
})

t.test('two contexts on one Redis', async t => {
  const app = newApp(t)
  for (const lang of ['en', 'cy']) {
    await app.register(async site => {
      await site.register(tagHelpers, { root, defaultContext: { lang: () => lang } })
      await site.register(cache, { redis: redis.client() })
      site.get(`/${lang}`, (request, reply) => reply.viewAsync('lang'))
    })
  }
  t.strictSame([await bodyOf(app, '/en'), await bodyOf(app, '/cy')], ['en', 'cy'])
})

t.test('two processes with other defaults', async t => {
  const start = shop => cachingApp(t, {}, { core: { defaultContext: { shop } }, plugin: { redis: redis.client() } })
  const [tea, gin] = [await start('Tea'), await start('Gin')]

  t.strictSame([await tea.get('<cache>{{ shop }}</cache>'), await gin.get('<cache>{{ shop }}</cache>')], ['Tea', 'Gin'])
})

t.test('contexts with one prefix and a database each', async t => {
  const app = newApp(t)
  await app.register(tagHelpers, { root })
  await app.register(cache)
  app.tagHelpers.addFunction('orders', ({ request }) => request.server.db)

  for (const host of ['a.test', 'b.test']) {
    await app.register(async tenant => {
      tenant.decorate('db', host)
      tenant.get('/', { constraints: { host } }, (request, reply) => reply.viewAsync('orders'))
    })
  }
  t.strictSame([await bodyOf(app, '/', { host: 'a.test' }), await bodyOf(app, '/', { host: 'b.test' })], ['a.test', 'b.test'])
})

t.test('an invalidation in one context reaches the others', async t => {
  const app = newApp(t)
  const sites = []
  let now = 1

  for (const url of ['/shop', '/admin']) {
    await app.register(async site => {
      await site.register(tagHelpers, { root, defaultContext: { now: () => now } })
      await site.register(cache)
      site.get(url, (request, reply) => reply.viewAsync('tagged'))
      sites.push(site)
    })
  }

  await bodyOf(app, '/shop')
  now = 2
  t.equal(await bodyOf(app, '/shop'), '1')
  await sites[1].tagHelpers.invalidate('a')
  t.equal(await bodyOf(app, '/shop'), '2')
})

t.test('`clearCache()` drops all parts', async t => {
  for (const plugin of [{}, { redis: redis.client() }]) {
    const { app, get } = await cachingApp(t, {}, { plugin })
    const page = () => get('<cache cleared>{{ count() }}</cache>')

    t.strictSame([await page(), await page()], ['1', '1'])
    app.view.clearCache()
    t.strictSame([await page(), await page()], ['2', '2'])
  }
})

t.test('parts that share a value of the memo share its tags', async t => {
  const { app, get } = await cachingApp(t, { 'components/rate.njk': '{{ rate }}/{{ count() }} ' })
  let rate = 1

  app.tagHelpers.component('rate', {
    async load ({ id }, { request, dependsOn }) {
      dependsOn(`item:${id}`)
      return request.memo('rate', async () => {
        await null
        dependsOn('rate')
        return { rate }
      })
    }
  })
  const page = () => get('<cache><x-rate id="1" /></cache><cache><x-rate id="2" /></cache>')

  await page()
  rate = 2
  await app.tagHelpers.invalidate('rate')
  t.equal(await page(), '2/3 2/4 ')
  await app.tagHelpers.invalidate('item:1')
  t.equal(await page(), '2/5 2/4 ')
})

t.test('an invalidation that failed is sent again, also by an instance that serves no page', async t => {
  const client = redis.client({ enableOfflineQueue: false })
  const worker = await cachingApp(t, {}, { plugin: { redis: client } })
  const web = await cachingApp(t, {}, { plugin: { redis: redis.client() } })
  const page = () => web.get('<cache tags="owed">{{ count() }}</cache>')

  await until(async () => client.status === 'ready' && await page() === await page())
  const old = await page()

  client.disconnect()
  await until(() => client.status === 'end')
  await t.rejects(worker.app.tagHelpers.invalidate('owed'), { code: 'FST_TH_CACHE_STORE' })

  await client.connect()
  await t.resolves(until(async () => await page() !== old))
})
