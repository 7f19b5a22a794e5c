// How long an entry lives, in memory and on Redis: its time, its tags, and the renders that meet.
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { failure } from '../support/app.js'
import { redisTest } from '../support/redis.js'
import { cachingApp, heldLoad, until } from './support.js'

const FILES = { 'components/slow.njk': '{{ value }}', 'components/tagged.njk': '' }

/** Moves the time that entries are judged by. */
function clock (t) {
  const { now } = Date
  let ahead = 0
  Date.now = () => now() + ahead
  t.teardown(() => { Date.now = now })
  return seconds => { ahead += seconds * 1000 }
}

async function lifeOfEntries (t, plugin) {
  async function start (t) {
    const made = await cachingApp(t, FILES, { plugin: { ...plugin, version: t.name } })
    const data = { value: 'old' }
    const { held, load } = heldLoad(() => data.value)

    made.app.tagHelpers.component('slow', { load })
    made.app.tagHelpers.component('tagged', { load: ({ tags }, { dependsOn }) => dependsOn(tags, 'more') })
    return { ...made, data, held, invalidate: made.app.tagHelpers.invalidate, loads: count => until(() => held.length === count) }
  }

  await t.test('ttl', async t => {
    const { get } = await start(t)
    const wait = clock(t)

    for (const [ttl, seconds] of [['', 300], ['ttl="20"', 20], ['ttl="{{ 20 }}"', 20], ['ttl="30s"', 30], ['ttl="10m"', 600], ['ttl="2h"', 7200], ['ttl="1d"', 86_400]]) {
      const raw = `<cache ${ttl}>{{ count() }}</cache>`
      const first = await get(raw)
      wait(seconds - 10)
      t.equal(await get(raw), first)
      wait(10)
      t.not(await get(raw), first, ttl)
    }
    t.not(await get('<cache ttl="0">{{ count() }}</cache>'), await get('<cache ttl="0">{{ count() }}</cache>'))
  })

  await t.test('tags, also those of `dependsOn` and of inner caches', async t => {
    const { get, invalidate } = await start(t)
    const raw = '<cache tags="a  b">{{ count() }}<cache tags="{{ ["c"] }}"><x-tagged tags="{{ ["d", "e"] }}" /></cache></cache>'

    let last = await get(raw)
    for (const tags of [['a'], ['x', 'b'], [['c']], ['e'], ['more']]) {
      await invalidate('other')
      t.equal(await get(raw), last)
      await invalidate(...tags)
      t.not(await get(raw), last, String(tags))
      last = await get(raw)
    }
    t.equal(await get('<x-tagged tags="a" />'), '', '`dependsOn` does nothing outside a cache')
    t.match(await failure(invalidate(undefined)), { code: 'FST_TH_ARGUMENT' })
  })

  await t.test('an outer part lives no longer than an inner one has left', async t => {
    const { get } = await start(t)
    const wait = clock(t)
    const page = outer => get('<cache outer="{{ outer }}" ttl="1h">{{ count() }} <cache ttl="60">{{ count() }}</cache></cache>', { data: { outer } })

    t.equal(await page(1), '1 2')
    wait(40)
    t.strictSame([await page(2), await page(2)], ['3 2', '3 2'])
    wait(20)
    t.equal(await page(2), '4 5')
  })

  await t.test('a stale entry is served while one render renews it', async t => {
    const { get, data, held, loads, invalidate, logged } = await start(t)
    const wait = clock(t)
    const page = () => get('<cache ttl="60" stale="60" tags="a"><x-slow /></cache>')
    const answered = async count => {
      const pending = page()
      await loads(count)
      held.at(-1).answer()
      return pending
    }

    await answered(1)
    data.value = 'new'
    wait(61)
    t.strictSame(await Promise.all([page(), page(), page()]), ['old', 'old', 'old'])
    await loads(2)
    held[1].reject(new Error('The database is away'))
    await until(() => logged.length > 0)
    t.match(logged, [{ msg: /could not be renewed/, err: { message: /database is away/ } }])

    t.equal(await answered(3), 'old')
    await until(async () => await page() === 'new')
    t.equal(held.length, 3)

    data.value = 'newer'
    wait(61)
    await invalidate('a')
    t.equal(await answered(4), 'newer', 'an invalidated one never is')
  })

  await t.test('misses that meet render once, and a failure is not stored', async t => {
    const { send, held, loads } = await start(t)
    const many = () => Promise.all(Array.from({ length: 10 }, () => send('<cache><x-slow /></cache>')))

    const failing = many()
    await loads(1)
    await sleep(100)
    held[0].reject(Object.assign(new Error('Gone'), { statusCode: 410 }))
    t.strictSame((await failing).map(({ statusCode }) => statusCode), Array(10).fill(410))

    const working = many()
    await loads(2)
    held[1].answer()
    t.strictSame([(await working).map(({ body }) => body), held.length], [Array(10).fill('old'), 2])
  })

  await t.test('an invalidation during the render is not lost', async t => {
    const { get, data, held, loads, invalidate } = await start(t)
    const page = () => get('<cache><x-slow /><x-tagged tags="a" /></cache>')

    const before = page()
    await loads(1)
    data.value = 'new'
    await invalidate('a')
    const after = [page(), page()]
    await sleep(100)

    held[0].answer()
    t.equal(await before, 'old')
    await loads(2)
    held[1].answer()
    t.strictSame([await Promise.all(after), await page(), held.length], [['new', 'new'], 'new', 2])
  })

  await t.test('one of another tag costs no second render', async t => {
    const { get, held, loads, invalidate } = await start(t)
    const page = () => get('<cache tags="a"><x-slow /></cache>')

    const pages = [page()]
    await loads(1)
    await invalidate('b')
    pages.push(page())
    await sleep(100)

    held[0].answer()
    t.strictSame([await Promise.all(pages), held.length], [['old', 'old'], 1])
  })

  await t.test('a part that holds itself ends at the limit', async t => {
    const { send } = await cachingApp(t, { 'components/again.njk': '<cache><x-again /></cache>' }, { plugin, core: { limits: { depth: 20 } } })
    t.equal((await send('<x-again />')).json().code, 'FST_TH_LIMIT_DEPTH')
  })
}

t.test('in memory', t => lifeOfEntries(t, {}))
redisTest(t, 'on Redis', (t, server) => lifeOfEntries(t, { redis: server.client(), timeout: 5000 }))

t.test('the memory is bounded, and the least used goes first', async t => {
  const { get } = await cachingApp(t, {}, { plugin: { maxSize: 70_000 } })
  const page = async (id, size = 10_000) => parseInt(await get('<cache id="{{ id }}" size="{{ size }}">{{ count() }}{{ "-".repeat(size) }}</cache>', { data: { id, size } }))

  const counts = []
  for (const id of 'abcadab') counts.push(await page(id))
  t.strictSame(counts, [1, 2, 3, 1, 4, 1, 5])
  t.not(await page('huge', 100_000), await page('huge', 100_000))
})

t.test('an invalidation holds after the memory has forgotten its tag', async t => {
  const { app, get } = await cachingApp(t)
  const raw = '<cache tags="a">{{ count() }}</cache>'

  await get(raw)
  await app.tagHelpers.invalidate('a')
  await app.tagHelpers.invalidate(Array.from({ length: 100_001 }, (_, index) => `other:${index}`))
  t.strictSame([await get(raw), await get(raw)], ['2', '2'])
})

t.test('a hit in memory does not wait', async t => {
  let env
  const { app } = await cachingApp(t, {}, { core: { options: { onConfigure: own => { env = own } } } })
  await app.ready()

  const raw = '<cache>{{ count() }}</cache>'
  t.strictSame([env.renderString(raw), env.renderString(raw), await app.view({ raw })], ['1', '1', '1'])
})

t.test('wrong options', async t => {
  for (const plugin of [{ redis: {} }, { redis: 'redis://localhost' }, { maxSize: 0 }, { timeout: '1s' }, { ttl: 1 }]) {
    t.match(await failure(cachingApp(t, {}, { plugin })), { code: 'FST_TH_OPTION' })
  }
})
