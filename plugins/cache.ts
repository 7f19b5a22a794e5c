// The cache plugin: `<cache>` and `app.tagHelpers.invalidate`.
import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { contextsOf } from '../lib/app/contexts.js'
import type { Suite } from '../lib/app/suite.js'
import { readTags } from '../lib/cache/attributes.js'
import { Cache } from '../lib/cache/cache.js'
import { nameContexts } from '../lib/cache/contexts.js'
import { noteDefinitions } from '../lib/cache/definitions.js'
import { settingsFrom, type CacheOptions } from '../lib/cache/options.js'
import type { Store } from '../lib/cache/store/store.js'
import { cacheTag } from '../lib/cache/tag.js'
import { fault } from '../lib/support/errors.js'
import type {} from './index.js'
import { withSuite } from './suite.js'

export type { CacheOptions }

const stores = new WeakMap<Suite, Store>()

async function cache (app: FastifyInstance, options: CacheOptions): Promise<void> {
  const settings = settingsFrom(options, app.log)

  await withSuite(app, 'cache', suite => {
    if (stores.has(suite)) throw registeredTwice()
    stores.set(suite, settings.store)
    nameContexts(app)

    const suiteNumber = contextsOf(app).findIndex(context => context.suite === suite)
    const caches: Cache[] = []

    suite.register(views => {
      const own = new Cache(views, settings, [suiteNumber, caches.length, app.prefix])
      const tag = cacheTag(own)
      views.tags.addElement('cache', tag)
      views.engine.transforms.push(tree => noteDefinitions(tree, tag))
      caches.push(own)
    })

    Object.assign(suite.api, { invalidate: async (...tags: unknown[]) => invalidate(app, readTags(tags)) })

    app.addHook('onReady', async () => {
      for (const { digest } of caches) digest.prepare()
    })
    app.addHook('onClose', async () => settings.store.close?.())
  })
}

/** The data has changed for the whole app, whichever of its contexts says so. */
async function invalidate (app: FastifyInstance, tags: string[]): Promise<void> {
  const all = new Set(contextsOf(app).map(({ suite }) => stores.get(suite)))
  await Promise.all([...all].map(async store => store?.invalidate(tags)))
}

function registeredTwice (): Error {
  const problem = 'The cache plugin is registered twice for the same views.'
  return fault('FST_TH_OPTION', problem, 'Register it once, beside the main plugin.')
}

/** Adds `<cache>`, in memory or on Redis. It needs the main plugin. */
export default fastifyPlugin(cache, { name: 'fastify-tag-helpers/cache', fastify: '5.x' })
