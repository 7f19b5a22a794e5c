// A render stops when its client has left.
import { get } from 'node:http'
import { connect } from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { appWith, failure, listen } from '../support/app.js'

const FILES = { 'components/outer.njk': '<x-inner />', 'components/inner.njk': 'inner' }

const CLIENTS = {
  'HTTP/1.1': origin => {
    const request = get(origin).on('error', () => {})
    return () => request.destroy()
  },
  'HTTP/2': origin => {
    const session = connect(origin)
    const stream = session.request({ ':path': '/' })
    return () => stream.close(8, () => session.close())
  }
}

for (const [protocol, ask] of Object.entries(CLIENTS)) {
  t.test(protocol, async t => {
    const app = await appWith(t, FILES, {}, { http2: protocol === 'HTTP/2' })
    const signals = []
    let innerLoads = 0
    let rendering

    async function wait ({ signal }) {
      signals.push(signal)
      if (signals.length === 2) leave()
      await new Promise(resolve => signal.addEventListener('abort', resolve))
    }
    app.tagHelpers.component('outer', { load: (props, context) => wait(context) })
    app.tagHelpers.component('inner', { load: () => void innerLoads++ })
    app.tagHelpers.add('my-wait', wait)

    const ended = new Promise(resolve => app.get('/', async (request, reply) => {
      rendering = failure(reply.viewAsync({ raw: '<x-outer /><my-wait />' }))
      await rendering
      resolve(failure(reply.viewAsync({ raw: '<my-wait />' })))
    }))
    const leave = ask(await listen(app))

    t.match(await ended, { code: 'FST_TH_ABORTED' }, 'a render that begins after that ends too')
    t.match(await rendering, { code: 'FST_TH_ABORTED', statusCode: 499 })
    await sleep(10)
    t.strictSame([signals.map(({ aborted }) => aborted), innerLoads], [[true, true, true], 0])
  })
}

t.test('it does not abort for a reply that was sent, a post that was read, or a failure', async t => {
  const app = await appWith(t, { 'components/slow.njk': '{{ aborted }}' })
  const signals = []
  app.tagHelpers.component('slow', {
    async load (props, { signal }) {
      signals.push(signal)
      await sleep(30)
      return { aborted: signal.aborted }
    }
  })

  let afterwards
  app.post('/', (request, reply) => reply.viewAsync({ raw: '<x-slow />' }))
  app.get('/fails', (request, reply) => reply.viewAsync({ raw: '<x-slow />{{ nothing() }}' }))
  app.get('/later', (request, reply) => {
    afterwards = reply.viewAsync({ raw: '<x-slow />' })
    reply.send('sent')
  })
  const origin = await listen(app)

  t.equal(await (await fetch(origin, { method: 'POST', body: 'text' })).text(), 'false')
  t.equal((await fetch(`${origin}/fails`)).status, 500)
  await fetch(`${origin}/later`)
  t.strictSame([await afterwards, await app.view({ raw: '<x-slow />' })], ['false', 'false'])
  t.strictSame(signals.map(({ aborted }) => aborted), [false, false, false, false])
})
