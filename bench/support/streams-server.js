// The server of streams.js, in a process of its own so that its heap can be capped and measured.
import { Readable } from 'node:stream'
import { stringify } from 'csv-stringify'
import { stringify as stringifyAll } from 'csv-stringify/sync'
import Fastify from 'fastify'
import downloads from 'fastify-tag-helpers/downloads'
import navigation from 'fastify-tag-helpers/navigation'

const [ROWS, ENTRIES] = process.argv.slice(2).map(Number)
const columns = ['id', 'name', 'email', 'balance', 'joined']
const plainOptions = { columns, header: true, bom: true, escape_formulas: true, record_delimiter: '\r\n', cast: { date: date => date.toISOString() } }

let peakHeap = 0
const sample = () => { peakHeap = Math.max(peakHeap, process.memoryUsage().heapUsed) }

async function * generate (count, make) {
  for (let id = 1; id <= count; id++) {
    // A timer would miss the peak of work that never yields.
    if (id % 5000 === 0) sample()
    yield make(id)
  }
}

const rows = () => generate(ROWS, id => ({ id, name: `Zoé, no. ${id}`, email: `user${id}@example.org`, balance: -id / 4, joined: new Date(id * 1e6) }))
const entries = () => generate(ENTRIES, id => ({ id, slug: `café-table-${id}`, lastmod: new Date(id * 1e6) }))

const app = Fastify()
await app.register(downloads)
await app.register(navigation, { baseUrl: 'https://example.org' })
app.get('/products/:id/:slug', { config: { nav: { id: 'product', entries } } }, () => '')
app.get('/csv', (request, reply) => reply.csv(rows(), { name: 'list.csv', columns }))
app.get('/piped', () => Readable.from(rows()).pipe(stringify(plainOptions)))
app.get('/whole', async () => {
  const all = []
  for await (const row of rows()) all.push(row)
  const text = stringifyAll(all, plainOptions)
  sample()
  return text
})

const origin = await app.listen({ host: '127.0.0.1', port: 0 })
const start = process.cpuUsage()
process.on('disconnect', () => process.exit())
process.on('message', () => {
  const { user, system } = process.cpuUsage(start)
  process.send({ heap: peakHeap, rss: process.resourceUsage().maxRSS * 1024, cpu: (user + system) / 1e6 })
})
process.send(origin)
