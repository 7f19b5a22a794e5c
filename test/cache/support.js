// Apps with the cache plugin.
import { setTimeout as sleep } from 'node:timers/promises'
import cache from 'fastify-tag-helpers/cache'
import { appWith } from '../support/app.js'

/**
 * `get(raw, { data, locals, url, headers })` renders a template in a request. `count()` in a template gives how often it was called,
 * and `logged` has the app's log from warnings up.
 */
export async function cachingApp (t, files = {}, { core, plugin } = {}) {
  const logged = []
  const logger = { level: 'warn', stream: { write: line => logged.push(JSON.parse(line)) } }
  const app = await appWith(t, files, core, { logger })
  await app.register(cache, plugin)

  let calls = 0
  app.tagHelpers.addFunction('count', () => ++calls)

  const asked = []
  function handler (request, reply) {
    const { raw, data, locals } = asked[request.headers['x-asked']]
    reply.locals = locals
    return reply.viewAsync({ raw }, data)
  }
  app.get('/', handler)

  const send = (raw, { url = '/', headers, ...rest } = {}) => app.inject({ url, headers: { ...headers, 'x-asked': asked.push({ raw, ...rest }) - 1 } })
  return { app, logged, handler, send, get: async (...args) => (await send(...args)).body }
}

/** A `load` that reads a value at once, and answers only when the test lets it. */
export function heldLoad (read) {
  const held = []
  return {
    held,
    load (props, context) {
      const value = read(props, context)
      return new Promise((resolve, reject) => held.push({ answer: () => resolve({ value }), reject }))
    }
  }
}

export async function until (condition) {
  for (const end = Date.now() + 20_000; !await condition(); await sleep(5)) {
    if (Date.now() > end) throw new Error(`It never came to be that ${condition}`)
  }
}
