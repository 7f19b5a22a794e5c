// What a cached part saves, what the cache costs a page that has none, and how it grows. The last table needs redis-server.
import { readdirSync, readFileSync } from 'node:fs'
import cache from 'fastify-tag-helpers/cache'
import streaming from 'fastify-tag-helpers/streaming'
import { RedisServer } from '../test/support/redis.js'
import { data } from './pages/cards/page.js'
import { folderWith, ourApp } from './support/apps.js'
import { effort } from './support/flags.js'
import { against, allocated, measure, printTable, sameOutput } from './support/measure.js'

const CARDS = new URL('pages/cards/ours/', import.meta.url)
const read = name => readFileSync(new URL(name, CARDS), 'utf8').replace(/(?<=[>}])\s*\n\s*/g, '')

const root = folderWith({
  ...Object.fromEntries(readdirSync(new URL('components', CARDS)).map(name => [`components/${name}`, read(`components/${name}`)])),
  'cards.njk': read('page.njk'),
  'components/cards.njk': `{% props category %}${read('page.njk')}`,
  'by-id.njk': '<cache category="{{ 7 }}" tags="products"><x-cards category="{{ category }}" /></cache>',
  'by-data.njk': `<cache products="{{ products }}">${read('page.njk')}</cache>`,
  'components/part.njk': '<p id="{{ uid }}">{{ n }}</p><scripts src="/part.js" />',
  'parts.njk': '{% for n in range(count) %}<cache n="{{ n }}" tags="part:{{ n }}"><x-part n="{{ n }}" /></cache>{% endfor %}'
})

async function appWith (...plugins) {
  const app = await ourApp(root)
  app.tagHelpers.component('cards', { load: () => data })
  for (const [plugin, options] of plugins) await app.register(plugin, options)

  app.get('/', (request, reply) => reply.viewAsync('cards', data))
  return app.ready()
}

const plain = await appWith()
const both = await appWith([cache], [streaming])

async function hits () {
  const contestants = {
    rendered: () => plain.view('cards', data),
    'a hit, keyed by an id': () => both.view('by-id'),
    'a hit, keyed by all 100 products': () => both.view('by-data', data)
  }
  await sameOutput(contestants)

  const result = await measure(contestants, effort)
  printTable('The card page in memory (* misses the aim of 3×)', [
    ['', 'µs', 'as fast  '],
    ...Object.entries(result).map(([name, time], index) => [name, time.toFixed(1), against(result.rendered / time, index > 0 ? { least: 3 } : {})])
  ])
}

async function unused () {
  const apps = { 'neither plugin': plain, 'a second such app': await appWith(), 'both plugins': both }
  const contestants = Object.fromEntries(Object.entries(apps).map(([name, app]) => [name, async () => (await app.inject('/')).body]))

  const result = await measure(contestants, { rounds: 201, ...effort })
  printTable('A request for the card page, which has no <cache> or <defer> (* misses the aim of 1.03×)', [
    ['', 'µs', 'time  '],
    ...Object.entries(result).map(([name, time]) => [name, time.toFixed(1), against(time / result['neither plugin'], { most: 1.03 })])
  ])
}

async function growth () {
  const page = count => () => both.view('parts', { count })
  const missed = count => async () => {
    await both.tagHelpers.invalidate(Array.from({ length: count }, (_, n) => `part:${n}`))
    return page(count)()
  }

  const rows = [['', 'time  ', 'memory  ']]
  for (const [name, work] of [['hits', page], ['misses', missed]]) {
    const { few, many } = await measure({ few: work(50), many: work(500) }, effort)
    const memory = await allocated(work(500)) / await allocated(work(50))
    rows.push([name, against(many / few, { most: 15 }), against(memory, { most: 15 })])
  }
  printTable('500 cached parts against 50 (* misses the aim of 15×)', rows)
}

async function roundTrips () {
  const server = await new RedisServer().start()

  try {
    const redis = server.client()
    const app = await appWith([cache, { redis, timeout: 5000 }])
    await app.view('parts', { count: 50 })

    await redis.config('resetstat')
    await app.view('parts', { count: 50 })
    const [, calls] = /cmdstat_eval:calls=(\d+)/.exec(await redis.info('commandstats'))
    printTable('A page of 50 cached parts on Redis', [['round trips', calls]])
  } finally {
    await server.end()
  }
}

for (const table of [hits, unused, growth, roundTrips]) await table()
