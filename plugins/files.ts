// Builds a context's files when the app is ready, and serves them.
import type { FastifyInstance } from 'fastify'
import type { AssetSystem } from '../lib/assets/system.js'
import type { PublicFiles } from '../lib/files/public-files.js'
import { serveAsset } from '../lib/files/serve.js'
import { withoutPatterns } from '../lib/files/urls.js'

/** For each server and path, the contexts that serve there. Siblings can have the same path, which only one route can take. */
const mounts = new WeakMap<object, Map<string, PublicFiles[]>>()

export function registerFiles (app: FastifyInstance, { files, libraries }: AssetSystem): void {
  app.addHook('onReady', () => files.start(libraries.all()))

  const paths = mounts.get(app.server) ?? mounts.set(app.server, new Map()).get(app.server)!
  const { path } = files
  const fileSets = paths.get(path) ?? paths.set(path, []).get(path)!
  if (fileSets.push(files) > 1) return
  // `hide` keeps the route out of what @fastify/swagger publishes.
  const schema: object = { hide: true }
  // No one value is known to fit a parameter's pattern, so this route takes any.
  if (withoutPatterns(app.prefix) !== app.prefix) app.addHook('onRoute', route => { if (route.schema === schema) route.url = withoutPatterns(route.url) })
  app.route({ method: ['GET', 'HEAD'], url: `${files.prefix}*`, schema, handler: (request, reply) => serveAsset(fileSets, request, reply) })
}
