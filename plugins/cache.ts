// The cache plugin: `<cache>` and `app.tagHelpers.invalidate`.
import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { readTags } from '../lib/cache/attributes.js'
import { noteDefinitions } from '../lib/cache/body.js'
import { Cache } from '../lib/cache/cache.js'
import { settingsFrom, type CacheOptions } from '../lib/cache/options.js'
import { cacheTag } from '../lib/cache/tag.js'
import type {} from './index.js'
import { withSuite } from './suite.js'

export type { CacheOptions }

async function cache (app: FastifyInstance, options: CacheOptions): Promise<void> {
  const settings = settingsFrom(options, app.log)

  await withSuite(app, 'cache', suite => {
    const caches: Cache[] = []

    suite.register(views => {
      const own = new Cache(views, settings)
      const tag = cacheTag(own)
      views.tags.addElement('cache', tag)
      views.engine.transforms.push(tree => noteDefinitions(tree, tag))
      caches.push(own)
    })

    Object.assign(suite.api, {
      invalidate: async (...tags: unknown[]) => settings.store.invalidate(readTags(tags))
    })

    // So that no request has to read all the files.
    app.addHook('onReady', async () => {
      for (const { digest } of caches) digest.read()
    })
  })
}

/** Adds `<cache>`, in memory or on Redis. It needs the main plugin. */
export default fastifyPlugin(cache, { name: 'fastify-tag-helpers/cache', fastify: '5.x' })
