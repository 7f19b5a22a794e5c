// 200,000 mixed requests over HTTP, a tenth of them failing or abandoned. Each reply is compared with what it must be.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { Agent, get } from 'node:http'
import { text } from 'node:stream/consumers'
import { printTable, times } from './support/measure.js'

const WARM_UP = 30_000
const REQUESTS = 200_000
const server = fork(new URL('support/soak-server.js', import.meta.url), { execArgv: ['--expose-gc'] })
server.on('exit', code => { if (code !== 0) throw new Error(`The server ended with status ${code}`) })
const [origin] = await once(server, 'message')
const agent = new Agent({ keepAlive: true })

const style = id => `<link rel="stylesheet" href="/${id}.css">`
const card = id => `<p >${id} <b>${id}</b></p>`
const scripts = id => `<script src="/lib.js"></script>\n<script>f("${id}")</script>`
const errorPage = code => () => `<!doctype html><head></head><body>FST_TH_${code}</body>`
const EXPECTED = {
  page: id => `<!doctype html><head>${style(id)}</head><body>${card(id)}[${id}]${scripts(id)}</body>`,
  block: id => style(id) + card(id) + scripts(id),
  json: id => `{"id":"${id}"}`,
  throw: errorPage('RENDER'),
  reject: errorPage('RENDER'),
  unknown: errorPage('UNKNOWN_COMPONENT')
}
/** The client leaves in the middle of the `slow` and `hang` requests. */
const SHARES = { page: 25, block: 10, json: 10, throw: 1, reject: 1, unknown: 1, slow: 1, hang: 1 }
const MIX = Object.entries(SHARES).flatMap(([kind, share]) => Array(share).fill(kind))

let next = 0
let wrong = 0

async function client (last) {
  while (next < last) {
    const id = `r${next}`
    const kind = MIX[next++ * 7 % MIX.length]
    const request = get(`${origin}/${kind}/${id}`, { agent })
    if (EXPECTED[kind] === undefined) {
      request.on('error', () => {}).on('finish', () => setTimeout(() => request.destroy(), 5))
      continue
    }
    const [reply] = await once(request, 'response')
    if (await text(reply) !== EXPECTED[kind](id)) wrong++
  }
}

async function heapAfter (last) {
  await Promise.all(Array.from({ length: 32 }, () => client(last)))
  server.send('heap')
  return (await once(server, 'message'))[0]
}

const warm = await heapAfter(WARM_UP)
const end = await heapAfter(WARM_UP + REQUESTS)
const megabytes = bytes => `${(bytes / 1e6).toFixed(1)} MB`
printTable(`${REQUESTS.toLocaleString('en')} mixed requests`, [
  ['wrong replies', wrong], ['heap after warm-up', megabytes(warm)], ['heap at the end', megabytes(end)], ['ratio', times(end / warm)]
])
server.disconnect()
agent.destroy()
process.exitCode = wrong === 0 ? 0 : 1
