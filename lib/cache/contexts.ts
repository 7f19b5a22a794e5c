// Tells an app's Fastify contexts apart, since those that share their views may each have a database of their own.
import { randomUUID } from 'node:crypto'
import type { FastifyInstance } from 'fastify'
import { Fact } from '../helpers/facts.js'
import { getOrMake } from '../support/maps.js'

const names = new WeakMap<object, string>()

/** Each process of one release registers them in the same order. */
export function nameContexts (app: FastifyInstance): void {
  if (names.has(app)) return

  let count = 0
  names.set(app, '0')
  app.addHook('onRegister', child => {
    names.set(child, String(++count))
  })
}

/** A context that is older than the plugin shares no entry with another process. */
export const CONTEXT = new Fact('context', ({ server }) => `${getOrMake(names, server, randomUUID)} ${server.prefix}`)
