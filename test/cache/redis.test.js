// Several instances on one Redis, and a Redis that fails.
import { fork } from 'node:child_process'
import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { failure, folderWith } from '../support/app.js'
import { redisTest } from '../support/redis.js'
import { cachingApp, until } from './support.js'

const COUNTED = '<cache tags="a">{{ count() }}</cache>'
const isCaching = get => until(async () => await get(COUNTED) === await get(COUNTED))

/** Gives the function that asks a new process for one of the verbs of instance.js. */
async function instance (t, ...args) {
  const child = fork(new URL('instance.js', import.meta.url), args)
  t.teardown(() => child.disconnect())

  const waiting = []
  child.on('message', ({ id, result }) => waiting[id](result))
  await new Promise(resolve => waiting.push(resolve))
  return verb => new Promise(resolve => child.send({ id: waiting.push(resolve) - 1, verb }))
}

redisTest(t, 'two processes never show an old value, whatever happens to Redis', async (t, server) => {
  const root = folderWith(t, { 'page.njk': '<cache stale="1h"><cache><x-price /></cache></cache>', 'components/price.njk': '{{ price }}' })
  const database = join(folderWith(t, { price: '0' }), 'price')
  const instances = await Promise.all([1, 2].map(() => instance(t, root, server.path, database)))
  const admin = server.client({ retryStrategy: () => 20 })

  let isRunning = true
  let promised = 0
  let pages = 0
  const wrong = []

  async function reader (ask) {
    while (isRunning) {
      const least = promised
      const page = await ask('get')
      if (!(Number(page) >= least)) wrong.push(`${page} after ${least}`)
      pages++
    }
  }

  async function writer () {
    for (let price = 1; isRunning; price++) {
      writeFileSync(`${database}.new`, String(price))
      renameSync(`${database}.new`, database)
      if (await instances[price % 2]('invalidate') === 'done') promised = price
      await sleep(price % 5 * 4)
    }
  }

  async function keepsUp () {
    const [price, count] = [promised, pages]
    await until(() => promised > price + 15 && pages > count + 100)
  }

  const running = Promise.all([writer(), ...[...instances, ...instances, ...instances].map(reader)])
  await keepsUp()
  await admin.flushall()
  await keepsUp()
  await admin.del('{tag-helpers}:tags')
  await keepsUp()

  server.freeze()
  await sleep(1200)
  server.thaw()
  await keepsUp()

  // It comes back with a copy from before the last invalidations.
  await admin.save()
  await keepsUp()
  await server.kill()
  await sleep(300)
  await server.start()
  await keepsUp()

  isRunning = false
  await running
  t.strictSame(wrong, [], `in ${pages} pages`)

  const loads = async () => (await Promise.all(instances.map(ask => ask('state')))).map(state => state.loads).join()
  await t.resolves(until(async () => {
    const before = await loads()
    for (const ask of instances) await ask('get')
    return await loads() === before
  }), 'both cache again')
})

redisTest(t, 'a frozen Redis is waited for once, and logged once', async (t, server) => {
  const redis = server.client()
  const { app, get, logged } = await cachingApp(t, {}, { plugin: { redis } })
  await isCaching(get)
  const cached = await get(COUNTED)
  logged.length = 0

  server.freeze()
  const pages = [await get(`<cache>${COUNTED}</cache>`), await get(COUNTED), await get(COUNTED)]
  t.equal(new Set([cached, ...pages]).size, 4)
  t.match(await failure(app.tagHelpers.invalidate('a')), { code: 'FST_TH_CACHE_STORE' })
  t.strictSame(logged.map(({ msg }) => msg), ['Redis cannot be used. Pages render uncached until it can.'])

  server.thaw()
  await isCaching(get)
  t.not(await get(COUNTED), cached)
})

redisTest(t, 'an invalidation that was refused is sent again', async (t, server) => {
  const admin = server.client()
  await admin.acl('setuser', 'app', 'on', 'nopass', '~*', '+@all')
  const { app, get } = await cachingApp(t, {}, { plugin: { redis: server.client({ username: 'app', password: 'any' }), timeout: 2000 } })
  await isCaching(get)
  const cached = await get(COUNTED)

  await admin.acl('setuser', 'app', '-eval')
  t.match(await failure(app.tagHelpers.invalidate('a')), { code: 'FST_TH_CACHE_STORE', message: /NOPERM/ })
  await admin.acl('setuser', 'app', '+eval')

  await isCaching(get)
  t.not(await get(COUNTED), cached)
})

redisTest(t, 'a copy from before an invalidation does not count after a restart', async (t, server) => {
  const redis = server.client({ retryStrategy: () => 20 })
  const { app, get } = await cachingApp(t, {}, { plugin: { redis, timeout: 2000 } })
  const cached = await get(COUNTED)

  await redis.save()
  await app.tagHelpers.invalidate('a')
  await server.kill()
  await server.start()

  t.equal(await redis.dbsize(), 2)
  t.not(await get(COUNTED), cached)
})

redisTest(t, 'entries', async (t, server) => {
  const redis = server.client()
  const plugin = { redis, timeout: 5000 }
  const { get } = await cachingApp(t, {}, { plugin })

  await t.test('one that is damaged is a miss', async t => {
    for (const damage of [key => redis.set(key, 'junk'), key => redis.append(key, '}'), key => redis.setrange(key, 80, 'x'), key => redis.multi().del(key).lpush(key, 'a').exec()]) {
      const cached = Number(await get(COUNTED))
      const [key] = await redis.keys('{tag-helpers}:1:*')
      t.ok(await redis.pttl(key) > 0)

      await damage(key)
      t.strictSame([await get(COUNTED), await get(COUNTED)], Array(2).fill(String(cached + 1)))
    }
  })

  await t.test('they are shared by the same release only, and invalidated for all', async t => {
    const release = async (text, version, logo = 'a') => {
      const core = { production: true, assets: { root: folderWith(t, { 'logo.svg': logo }) } }
      const { app, get } = await cachingApp(t, { 'components/a.njk': text }, { core, plugin: { ...plugin, version } })
      const name = `${Math.random()}`
      app.tagHelpers.addFunction('name', () => name)
      return { app, name, page: () => get('<cache tags="a">{{ name() }}</cache>') }
    }
    const [first, same, ...others] = [await release('a', 1), await release('a', 1), await release('b', 1), await release('a', 2), await release('a', 1, 'b')]

    t.strictSame([await first.page(), await same.page()], [first.name, first.name])
    for (const other of others) t.equal(await other.page(), other.name)

    await others[0].app.tagHelpers.invalidate('a')
    t.equal(await same.page(), same.name)
  })

  await t.test('50 parts take one round trip', async t => {
    const raw = '{% for n in range(50) %}<cache n="{{ n }}" tags="n{{ n }}">{{ count() }} </cache>{% endfor %}'
    const first = await get(raw)

    await redis.config('resetstat')
    t.equal(await get(raw), first)
    t.match(await redis.info('commandstats'), /cmdstat_eval:calls=1,/)
  })
})
