// One instance of an app on a shared Redis, as a process of its own. Its parent sends `{ id, verb }`.
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import cache from 'fastify-tag-helpers/cache'
import Redis from 'ioredis'

const [root, socket, database] = process.argv.slice(2)
const logged = []
let loads = 0

const app = Fastify({ logger: { level: 'error', stream: { write: line => logged.push(JSON.parse(line).msg) } } })
await app.register(tagHelpers, { root, production: true })
await app.register(cache, { redis: new Redis({ path: socket, retryStrategy: () => 50 }).on('error', () => {}) })

app.tagHelpers.component('price', {
  async load (props, { dependsOn }) {
    const price = readFileSync(database, 'utf8')
    await sleep(++loads % 4 * 3)
    dependsOn('price')
    return { price }
  }
})
app.get('/', (request, reply) => reply.viewAsync('page'))

const VERBS = {
  get: async () => (await app.inject('/')).body,
  invalidate: () => app.tagHelpers.invalidate('price').then(() => 'done', error => error.code),
  state: () => ({ loads, logged })
}

await app.ready()
process.on('message', async ({ id, verb }) => process.send({ id, result: await VERBS[verb]() }))
process.on('disconnect', () => process.exit())
process.send({ id: 0 })
