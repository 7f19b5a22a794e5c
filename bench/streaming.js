// What a slow part does to the first byte of a page, and how time and memory grow with the number of parts.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { get } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import streaming from 'fastify-tag-helpers/streaming'
import { folderWith, ourApp } from './support/apps.js'
import { against, allocated, measure, median, printTable } from './support/measure.js'
import { VISITOR } from './support/visitor.js'

const WARM_UP = 1000
const ROUNDS = 1001

const page = body => `<!doctype html><html><head><styles render /></head><body>${body}<scripts render /></body></html>`
const CARDS = '{% for n in range(100) %}<x-card title="Card {{ n }}">The text of card {{ n }}</x-card>{% endfor %}'
const deferred = body => `<defer>${body}<x-slot name="fallback">Loading…</x-slot></defer>`

const app = await ourApp(folderWith({
  'plain.njk': page(CARDS),
  'slow.njk': page(CARDS + deferred('<x-chart />')),
  'many.njk': page(`{% for n in range(count) %}${deferred('<x-row n="{{ n }}" />')}{% endfor %}`),
  'components/card.njk': '{% props title %}<article><h2>{{ title }}</h2><p>{{ slot }}</p></article><styles href="/card.css" />',
  'components/chart.njk': '<figure>chart</figure><scripts src="/chart.js" />',
  'components/row.njk': '<p>Row {{ n }}</p><styles href="/row.css" /><scripts><script>row({{ n | json }})</script></scripts>'
}))
await app.register(streaming)

app.tagHelpers.component('chart', { load: () => sleep(800) })
app.tagHelpers.component('row', {
  // It waits for the page to be sent, and for no clock.
  async load (props, { request, reply }) {
    await request.memo('sent', () => once(reply.raw, 'pipe'))
  }
})
app.get('/plain', (request, reply) => reply.viewAsync('plain'))
app.get('/slow', (request, reply) => reply.viewStream('slow'))
app.get('/many/:count', (request, reply) => reply.viewStream('many', { count: Number(request.params.count) }))

const origin = await app.listen({ host: '127.0.0.1', port: 0 })

/** Milliseconds. Each request has a new connection, since a stream keeps its own busy. */
async function firstByte (path) {
  const request = get(origin + path, { headers: VISITOR, agent: false })
  const [socket] = await once(request, 'socket')
  await once(socket, 'connect')

  const start = performance.now()
  const [reply] = await once(request, 'response')
  await once(reply, 'data')
  return performance.now() - start
}

const taken = { '/plain': [], '/slow': [] }
for (let round = -WARM_UP; round < ROUNDS; round++) {
  for (const [path, times] of Object.entries(taken)) {
    const time = await firstByte(path)
    if (round >= 0) times.push(time)
  }
}

const [plain, slow] = Object.values(taken).map(median)
printTable('The first byte of a page of 100 cards, over HTTP', [
  ['alone', `${plain.toFixed(2)} ms`, ''],
  ['with a part of 800 ms', `${slow.toFixed(2)} ms`, against(slow / plain, { most: 2 })]
])
await sleep(1000)

const withParts = count => async () => (await app.inject({ url: `/many/${count}`, headers: VISITOR })).body
const rows = [['parts', 'CPU time', 'allocated']]

for (const count of [10, 100, 1000]) {
  const [few, many] = [withParts(count), withParts(count * 10)]
  assert.equal((await many()).match(/data-th-part/g).length, count * 10)

  const time = await measure({ few, many }, { rounds: 11, warmUpSeconds: 0.5 })
  const memory = await allocated(many) / await allocated(few)
  rows.push([`${count} → ${count * 10}`, against(time.many / time.few, { most: 15 }), against(memory, { most: 15 })])
}
printTable('Ten times the parts, all of them late', rows)

await app.close()
