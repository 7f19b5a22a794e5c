// Who sees the devtools. Other clients are simulated with `inject`, and sockets are on loopback.
import { once } from 'node:events'
import { connect } from 'node:http2'
import devtools from 'fastify-tag-helpers/devtools'
import t from 'tap'
import { appWith, listen } from '../support/app.js'

const PAGES = ['', '/', '/components', '/assets', '/frame.css', '/example?component=box']
const FILES = {
  'broken.njk': 'private <x-nothing />',
  'components/box.njk': '',
  'components/box.examples.njk': '<x-box />'
}
const REMOTE = '203.0.113.7'

async function toolsWith (t, options, serverOptions) {
  const app = await appWith(t, FILES, {}, serverOptions)
  await app.register(devtools, options)
  app.get('/broken', (request, reply) => reply.viewAsync('broken'))
  return app
}

/** "all" or "nothing", or else what this client can open. */
async function seenBy (app, client) {
  const seen = []
  for (const page of PAGES) {
    const { statusCode } = await app.inject({ ...client, url: `/_devtools${page}` })
    if (statusCode < 400) seen.push(page)
  }
  const { body } = await app.inject({ ...client, url: '/broken' })
  if (body.includes('private')) seen.push('error page')

  if (seen.length === 0) return 'nothing'
  return seen.length === PAGES.length + 1 ? 'all' : seen
}

for (const trustProxy of [false, true]) {
  t.test(`only a client on this machine, with trustProxy ${trustProxy}`, async t => {
    const app = await toolsWith(t, {}, { trustProxy })
    for (const client of [
      {},
      { remoteAddress: '::1', headers: { host: '[::1]:3000' } },
      { remoteAddress: '::ffff:127.0.0.1', headers: { host: '127.0.0.1:3000' } },
      { remoteAddress: '127.0.0.2', headers: { host: 'Shop.LocalHost' } },
      { headers: { origin: 'http://localhost:5173' } },
      { headers: { 'x-forwarded-for': '127.0.0.1, ::1', 'x-forwarded-host': 'localhost:5173' } },
      { headers: { forwarded: 'for="[::1]:4711";proto=http;host=localhost, for=127.0.0.1' } }
    ]) t.equal(await seenBy(app, client), 'all', JSON.stringify(client))

    for (const client of [
      { remoteAddress: REMOTE },
      { remoteAddress: REMOTE, headers: { 'x-forwarded-for': '127.0.0.1' } },
      { headers: { host: 'example.org' } },
      { headers: { host: 'localhost.example.org' } },
      { headers: { host: '127.0.0.1.example.org' } },
      { headers: { host: 'notlocalhost' } },
      { headers: { host: 'example.org', 'x-forwarded-host': 'localhost' } },
      { headers: { 'x-forwarded-host': 'example.org' } },
      { headers: { 'x-forwarded-for': REMOTE } },
      { headers: { 'x-forwarded-for': `127.0.0.1, ${REMOTE}` } },
      { headers: { 'x-forwarded-for': `${REMOTE}, 127.0.0.1` } },
      { headers: { 'x-real-ip': REMOTE } },
      { headers: { forwarded: `for=127.0.0.1, For=${REMOTE};proto=https` } },
      { headers: { forwarded: 'for=unknown' } },
      { headers: { origin: 'https://example.org' } },
      { headers: { origin: 'null' } }
    ]) t.equal(await seenBy(app, client), 'nothing', JSON.stringify(client))
  })
}

t.test('another client is told of `allow`, and gets the app\'s own error reply', async t => {
  const app = await toolsWith(t)
  const answer = async url => (await app.inject({ url, remoteAddress: REMOTE })).json()
  t.match(await answer('/_devtools/assets'), { statusCode: 403, code: 'FST_TH_FORBIDDEN', message: '`allow`' })
  t.match(await answer('/broken'), { statusCode: 500, code: 'FST_TH_UNKNOWN_COMPONENT' })
})

t.test('`allow` lets more in, after the app\'s hooks', async t => {
  const app = await toolsWith(t, { allow: async request => request.user.isDeveloper })
  app.addHook('preHandler', async request => {
    const { role } = request.headers
    if (role !== undefined) request.user = { isDeveloper: role === 'developer' }
  })
  t.equal(await seenBy(app, { remoteAddress: REMOTE, headers: { role: 'developer' } }), 'all')
  t.equal(await seenBy(app, { remoteAddress: REMOTE, headers: { role: 'guest' } }), 'nothing')
  t.equal(await seenBy(app, { remoteAddress: REMOTE }), 'nothing', 'when it throws')
  t.equal(await seenBy(app, { headers: { role: 'guest' } }), 'all', 'it is not asked about this machine')
  await t.rejects(toolsWith(t, { allow: true }), { code: 'FST_TH_OPTION', message: '`allow`' })
})

t.test('over real sockets', async t => {
  t.equal((await fetch(`${await listen(await toolsWith(t))}/_devtools/assets`)).status, 200)

  const session = connect(await listen(await toolsWith(t, {}, { http2: true })))
  for (const [authority, status] of [['localhost', 200], ['example.org', 403]]) {
    const request = session.request({ ':path': '/_devtools/assets', ':authority': authority }).resume()
    const [headers] = await once(request, 'response')
    t.equal(headers[':status'], status, `HTTP/2 to ${authority}`)
  }
  session.destroy()
})
