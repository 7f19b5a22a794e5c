import { once } from 'node:events'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { Readable } from 'node:stream'
import compress from '@fastify/compress'
import t from 'tap'
import { open, serve, settled, until } from './support.js'

const ROW = ['x'.repeat(1000)]

/** Rows that fail once the client has seen the first of them. */
function failing (reason = new Error('The database went away')) {
  const { promise, resolve } = withResolvers()
  async function * rows () {
    for (let count = 0; count < 300; count++) yield [count, ...ROW]
    await promise
    throw reason
  }
  return { rows: rows(), fail: resolve }
}

function withResolvers () {
  let resolve
  return { promise: new Promise(_resolve => { resolve = _resolve }), resolve }
}

t.test('a client that does not read holds the rows back, and one that leaves ends them', async t => {
  for (const wrap of [rows => rows, async function * (rows) { yield * rows }, rows => Readable.from(rows)]) {
    let made = 0
    let closed = false
    function * endless () {
      try {
        for (;; made++) yield ROW
      } finally {
        closed = true
      }
    }
    const response = await open(await serve(t, reply => reply.csv(wrap(endless()))))
    const held = await settled(() => made)
    t.ok(held < 50_000, `${held} rows were made`)
    response.resume()
    await until(() => made > held + 1000)
    response.destroy()
    await until(() => closed)
  }
})

t.test('a slow source is sent as it comes, and is closed even while it waits', async t => {
  const node = new Readable({ objectMode: true, read () {} })
  node.push(['first'])
  let cancelled = false
  const web = new ReadableStream({ start: controller => controller.enqueue(['first']), cancel: () => { cancelled = true } })
  for (const [rows, isClosed] of [[node, () => node.destroyed], [web, () => cancelled]]) {
    const response = await open(await serve(t, reply => reply.csv(rows, { bom: false })))
    t.equal(String(await once(response, 'data')), 'first\r\n')
    response.destroy()
    await until(isClosed)
  }
})

t.test('a client that left before the reply ends the source too', async t => {
  const rows = new Readable({ objectMode: true, read () { this.push(ROW) } })
  const controller = new AbortController()
  const app = await serve(t, async reply => {
    controller.abort()
    await once(reply.raw, 'close')
    return reply.csv(rows)
  })
  await t.rejects(open(app, '/', { signal: controller.signal }))
  await until(() => rows.destroyed)
})

t.test('HEAD makes no rows', async t => {
  let made = 0
  const app = await serve(t, reply => reply.csv((function * () { for (;; made++) yield ROW })()))
  t.equal((await open(app, '/', { method: 'HEAD' })).statusCode, 200)
  t.equal(made, 0)
})

t.test('a failure midway breaks the connection', async t => {
  const logs = []
  const logger = { level: 'warn', stream: { write: line => logs.push(JSON.parse(line)) } }
  for (const [name, reason, options] of [
    ['plain', undefined, { logger }],
    ['with a reason that is no error', null, {}],
    ['compressed', undefined, { setUp: app => app.register(compress, { zlibOptions: { level: 0 } }) }]
  ]) {
    const { rows, fail } = failing(reason)
    const response = await open(await serve(t, reply => reply.csv(rows), options), '/', { headers: { 'accept-encoding': 'gzip' } })
    t.equal(response.statusCode, 200)
    fail()
    await t.rejects(response.toArray(), { code: 'ECONNRESET' }, name)
  }
  t.match(logs, [{ err: { message: 'The database went away' } }])

  t.test('under HTTP/2', async t => {
    const { rows, fail } = failing()
    const app = await serve(t, reply => reply.csv(rows), { http2: true })
    const session = connectHttp2(await app.listen({ host: '127.0.0.1', port: 0 }))
    await t.rejects(session.request({ ':path': '/' }).once('response', fail).toArray(), { code: 'ERR_HTTP2_STREAM_ERROR' })
    session.destroy()
  })

  t.test('under HTTP/1.0, which has no last chunk', async t => {
    const { rows, fail } = failing()
    const app = await serve(t, reply => reply.csv(rows))
    await app.listen({ host: '127.0.0.1', port: 0 })
    const socket = connect(app.server.address().port, '127.0.0.1')
    socket.on('data', chunk => { if (chunk.includes('299,')) fail() }).write('GET / HTTP/1.0\r\n\r\n')
    await t.rejects(once(socket, 'end'), { code: 'ECONNRESET' })
  })
})

t.test('a failure before the first byte gives the error page', async t => {
  const rows = new Readable({ objectMode: true, read () {} })
  const app = await serve(t, reply => reply.csv(rows.destroy(Object.assign(new Error('Busy'), { statusCode: 503 })), { name: 'a.csv' }))
  const response = (await open(app)).resume()
  t.match(response, { statusCode: 503, headers: { 'content-type': /json/, 'content-disposition': undefined } })
})
