// Builds a context's files when the app is ready, and serves them.
import type { FastifyInstance } from 'fastify'
import type { Delivery } from '../lib/assets/delivery.js'
import { serveAsset } from '../lib/assets/files/serve.js'
import type { AssetSystem } from '../lib/assets/system.js'

/** For each server and path, the contexts that serve there. Siblings can have the same path, which only one route can take. */
const mounts = new WeakMap<object, Map<string, Delivery[]>>()

export function registerFiles (app: FastifyInstance, { delivery, libraries }: AssetSystem): void {
  app.addHook('onReady', () => delivery.start(libraries.all()))

  const paths = mounts.get(app.server) ?? mounts.set(app.server, new Map()).get(app.server)!
  const path = app.prefix.replace(/\/$/, '') + delivery.prefix
  const deliveries = paths.get(path) ?? paths.set(path, []).get(path)!
  if (deliveries.push(delivery) > 1) return
  // `hide` keeps the route out of what @fastify/swagger publishes.
  app.route({ method: ['GET', 'HEAD'], url: `${delivery.prefix}*`, schema: { hide: true } as object, handler: (request, reply) => serveAsset(deliveries, request, reply) })
}
