// Shows that the heap does not grow with the URLs and tenant names that clients send, and how large the loader is.
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { gzipSync } from 'node:zlib'
import { folderWith, ourApp } from './support/apps.js'
import { printTable } from './support/measure.js'

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')
const ROUNDS = 8
const PER_ROUND = 1000

const folder = folderWith({
  'views/page.njk': '<!doctype html><html><head><styles render /></head><body><x-vote /><img src="{{ asset(url) }}"><scripts src="{{ url }}" /><scripts render /></body></html>',
  'views/components/vote.njk': '<button></button>',
  'views/components/vote.client.js': 'export default () => {}',
  'public/a.js': 'a()',
  'acme/a.js': 'acme()'
})
const themes = { roots: { acme: join(folder, 'acme') }, select: request => request.headers.tenant }
const app = await ourApp(join(folder, 'views'), { assets: { root: join(folder, 'public'), outDir: join(folder, 'out'), fragments: true, themes } })
app.get('/', (request, reply) => reply.viewAsync('page', { url: request.query.url }))
const origin = await app.listen({ host: '127.0.0.1', port: 0 })

async function get (path, tenant, status) {
  const response = await fetch(origin + path, { headers: { tenant } })
  if (response.status !== status) throw new Error(`${response.status} for ${path}`)
  return Buffer.from(await response.arrayBuffer())
}

/** Four requests, each with a URL and a tenant that were never seen. */
function visit (id) {
  const name = `${id}-${'x'.repeat(200)}`
  return Promise.all([
    get(`/_assets/${name}.js`, name, 404),
    get(`/_assets/a-${id.toString(16).padStart(16, '0')}.js`, name, 404),
    get(`/_assets/a.js?${name}`, name, 200),
    get(`/?url=${id % 2 === 0 ? `/${name}.js` : `/a.js?${name}`}`, name, 200)
  ])
}

const rows = [['requests so far', 'heap, MB']]
for (let round = 0; round < ROUNDS; round++) {
  for (let id = round * PER_ROUND; id < (round + 1) * PER_ROUND; id++) await visit(id)
  // Timers and finalizers of the client hold on to the last requests.
  for (let turn = 0; turn < 2; turn++) await sleep(500).then(collect)
  rows.push([(round + 1) * PER_ROUND * 4, (process.memoryUsage().heapUsed / 1e6).toFixed(1)])
}
printTable('Distinct URLs and tenant names (the cache of page orders fills to its bound and starts again)', rows)

const loader = await get(/\/_assets\/_loader[^"]+/.exec(await get('/?url=/a.js', '', 200))[0], '', 200)
printTable('The loader', [['', 'bytes'], ['minified', loader.length], ['gzipped', gzipSync(loader).length]])
await app.close()
