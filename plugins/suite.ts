// Where a Fastify context keeps what it has registered, and the plugins that wait for it.
import type { FastifyInstance } from 'fastify'
import type { Suite } from '../lib/app/suite.js'
import { fault } from '../lib/support/errors.js'
import { getOrMake } from '../lib/support/maps.js'

export const kSuite = Symbol.for('fastify-tag-helpers.suite')
/** A method of replies. A streamed one calls it before its first byte, since no cookie can be set after that. */
export const kMakeCsrfToken = Symbol('fastify-tag-helpers.makeCsrfToken')

type SetUp = (suite: Suite) => void | Promise<void>

/** By context, the work of the plugins that were registered before the main one. */
const waiting = new WeakMap<FastifyInstance, SetUp[]>()

/** That of the nearest context which has the plugin. */
export function suiteOf (app: FastifyInstance): Suite | undefined {
  return (app as { [kSuite]?: Suite })[kSuite]
}

/** Runs `setUp` now, or when this context gets the main plugin. @fastify/autoload loads by file name, in any order. */
export async function withSuite (app: FastifyInstance, pluginName: string, setUp: SetUp): Promise<void> {
  const suite = suiteOf(app)
  if (suite !== undefined) return setUp(suite)

  getOrMake(waiting, app, () => []).push(setUp)
  app.addHook('onReady', async () => {
    if (!waiting.has(app)) return
    throw fault(
      'FST_TH_REGISTRATION',
      `The ${pluginName} plugin has no views to work with.`,
      'Register fastify-tag-helpers in the same context, or earlier in one above.'
    )
  })
}

/** The main plugin calls this once it has its views. */
export async function runWaiting (app: FastifyInstance): Promise<void> {
  const setUps = waiting.get(app) ?? []
  waiting.delete(app)
  for (const setUp of setUps) await setUp(suiteOf(app)!)
}
