// Gives the app its database and its cache. Neither connects until it is used, so `tag-helpers check --app` touches no data.
import { fileURLToPath } from 'node:url'
import type { FastifyInstance } from 'fastify'
import cache from 'fastify-tag-helpers/cache'
import { Redis } from 'ioredis'
import { connect } from './db/connect.js'
import type { Database } from './db/schema.js'

const DEFAULT_FOLDER = fileURLToPath(new URL('../data', import.meta.url))

declare module 'fastify' {
  interface FastifyInstance {
    db: Database
    /** Drops the cached parts that have the tag "tickets". Call it after a save has committed. */
    ticketsChanged: () => Promise<void>
  }
}

export async function addStorage (app: FastifyInstance, db = ownDatabase(app)): Promise<void> {
  await app.register(cache, { redis: ownRedis(app) })

  app.decorate('db', db)
  app.decorate('ticketsChanged', async () => {
    // The save has succeeded even if Redis is down. The cache sends the invalidation again when it is back.
    await app.tagHelpers.invalidate('tickets').catch((error: unknown) => app.log.warn(error))
  })
}

function ownDatabase (app: FastifyInstance): Database {
  const db = connect({ url: process.env.DATABASE_URL, folder: process.env.DATA_DIR || DEFAULT_FOLDER })
  app.addHook('onClose', () => db.destroy())
  return db
}

function ownRedis (app: FastifyInstance): Redis | undefined {
  if (!process.env.REDIS_URL) return undefined

  const redis = new Redis(process.env.REDIS_URL, { keyPrefix: 'desk:', lazyConnect: true })
  // The cache logs an outage once, where this event comes for each try.
  redis.on('error', error => app.log.debug(error))
  app.addHook('onClose', async () => redis.disconnect())
  return redis
}
