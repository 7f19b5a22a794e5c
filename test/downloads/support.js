// An app with one download route, and ways to fetch from it over real HTTP.
import { get } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import downloads from 'fastify-tag-helpers/downloads'

/** `send(reply)` answers `/`. `setUp(app)` runs before the route is declared. */
export async function serve (t, send, { setUp, ...serverOptions } = {}) {
  const app = Fastify({ forceCloseConnections: true, ...serverOptions })
  t.teardown(() => app.close())
  await app.register(downloads)
  await setUp?.(app)
  app.get('/', (request, reply) => send(reply, request))
  return app
}

export async function download (t, send, options) {
  return (await serve(t, send, options)).inject('/')
}

/** The response to a GET, with its body unread. */
export async function open (app, path = '/', options = {}) {
  if (!app.server.listening) await app.listen({ host: '127.0.0.1', port: 0 })
  return new Promise((resolve, reject) => {
    get({ host: '127.0.0.1', port: app.server.address().port, path, agent: false, ...options }, resolve).on('error', reject)
  })
}

export async function until (condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 1000) throw new Error(`Never true: ${condition}`)
    await sleep(10)
  }
}

/** The value of `read()` once it has stopped changing. */
export async function settled (read) {
  for (let last; last !== read(); await sleep(150)) last = read()
  return read()
}
