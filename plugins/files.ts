// Builds a context's files when the app is ready, and serves them.
import type { FastifyInstance } from 'fastify'
import type { AssetSystem } from '../lib/assets/system.js'
import { keepCookiesPrivate } from '../lib/files/caching.js'
import { withoutPatterns } from '../lib/files/prefix.js'
import type { PublicFiles } from '../lib/files/public-files.js'
import { serveAsset } from '../lib/files/serve.js'
import { getOrMake } from '../lib/support/maps.js'

/** For each server and path, the contexts that serve there. Siblings can share a path, but not a route. */
const served = new WeakMap<object, Map<string, PublicFiles[]>>()

export function registerFiles (app: FastifyInstance, system: AssetSystem): void {
  app.addHook('onReady', () => system.start())

  const { files } = system
  const byPath = getOrMake(served, app.server, () => new Map())
  const fileSets = getOrMake(byPath, files.path, () => [])

  fileSets.push(files)
  if (fileSets.length === 1) addRoute(app, files.prefix, fileSets)
}

function addRoute (app: FastifyInstance, prefix: string, fileSets: readonly PublicFiles[]): void {
  // `hide` keeps the route out of what @fastify/swagger publishes.
  const schema: object = { hide: true }

  // No one value is known to fit a parameter's pattern, so this route takes any.
  if (withoutPatterns(app.prefix) !== app.prefix) {
    app.addHook('onRoute', route => {
      if (route.schema === schema) route.url = withoutPatterns(route.url)
    })
  }

  app.route({
    method: ['GET', 'HEAD'],
    url: `${prefix}*`,
    schema,
    onSend: keepCookiesPrivate,
    handler: (request, reply) => serveAsset(fileSets, request, reply)
  })
}
