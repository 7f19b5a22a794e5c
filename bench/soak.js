// 200,000 mixed requests over HTTP, with caches, streams and 50 users. Some fail, and a tenth are abandoned.
// Each reply is compared with what it must be.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { Agent, get } from 'node:http'
import { text } from 'node:stream/consumers'
import Tokens from '@fastify/csrf'
import { flags } from './support/flags.js'
import { printTable, times } from './support/measure.js'
import { VISITOR } from './support/visitor.js'

const WARM_UP = flags.quick ? 5000 : 30_000
const REQUESTS = flags.quick ? 20_000 : 200_000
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
  invalidate: () => 'done',
  throw: errorPage('RENDER'),
  reject: errorPage('RENDER'),
  unknown: errorPage('UNKNOWN_COMPONENT')
}
/** The client leaves in the middle of the `slow`, `hang` and `left` requests. */
const SHARES = { page: 12, block: 4, json: 3, throw: 1, reject: 1, unknown: 1, invalidate: 1, whole: 8, stream: 14, slow: 1, hang: 1, left: 3 }
const MIX = Object.entries(SHARES).flatMap(([kind, share]) => Array(share).fill(kind))
const IN_SHOP = ['whole', 'stream', 'left']

const tokens = new Tokens()
const users = Array.from({ length: 50 }, (_, index) => ({ name: `user-${index}`, secret: tokens.secretSync() }))

let next = 0
let wrong = 0
let streamed = 0

/** Whether a page of the shop has all that it should, and all of it is this visitor's. */
function isOwn (html, { name, secret }, nonce, product) {
  const all = pattern => html.match(pattern) ?? []
  const names = all(/user-\d+/g)
  const csrf = all(/(?<=name="_csrf" value=")[^"]+/g)
  const nonces = all(/(?<=nonce=\\?")\w+/g)

  return names.length === 5 && names.every(each => each === name) &&
    csrf.length === 3 && csrf.every(token => tokens.verify(secret, token)) &&
    nonces.length >= 2 && nonces.every(each => each === nonce) &&
    all(/product:\w+/g).join() === `product:${product},product:late${product}`
}

async function visitShop (kind, number) {
  const user = users[Math.floor(number / 7) % users.length]
  const nonce = `n${number}`
  const product = number % 11
  const headers = { ...VISITOR, cookie: `_csrf=${user.secret}`, 'x-user': user.name, 'x-nonce': nonce }

  const [reply] = await once(get(`${origin}/shop/${kind}/${product}`, { agent, headers }), 'response')
  if (kind === 'left') return reply.destroy()

  const html = await text(reply)
  if (html.includes('data-th-part')) streamed++
  if (!isOwn(html, user, nonce, product)) wrong++
}

async function visit (kind, id) {
  const request = get(`${origin}/${kind}/${id}`, { agent })
  if (EXPECTED[kind] === undefined) return request.on('error', () => {}).on('finish', () => setTimeout(() => request.destroy(), 5))

  const [reply] = await once(request, 'response')
  if (await text(reply) !== EXPECTED[kind](id)) wrong++
}

async function client (last) {
  while (next < last) {
    const number = next++
    const kind = MIX[number * 7 % MIX.length]
    await (IN_SHOP.includes(kind) ? visitShop(kind, number) : visit(kind, `r${number}`))
  }
}

async function heapAfter (last) {
  await Promise.all(Array.from({ length: 32 }, () => client(last)))
  server.send('heap')
  return (await once(server, 'message'))[0]
}

const warm = await heapAfter(WARM_UP)
// A leak grows by the same amount in each quarter, where a bounded cache levels off.
const quarters = []
for (const quarter of [1, 2, 3, 4]) quarters.push(await heapAfter(WARM_UP + REQUESTS * quarter / 4))

const megabytes = bytes => `${(bytes / 1e6).toFixed(1)} MB`
printTable(`${REQUESTS.toLocaleString('en')} mixed requests`, [
  ['wrong replies', wrong],
  ['streamed replies', streamed],
  ['heap after warm-up', megabytes(warm)],
  ...quarters.map((heap, index) => [`heap after quarter ${index + 1}`, megabytes(heap)]),
  ['at the end, against warm-up', times(quarters.at(-1) / warm)]
])
server.disconnect()
agent.destroy()
process.exitCode = wrong === 0 ? 0 : 1
