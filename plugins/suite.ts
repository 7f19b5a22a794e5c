// Where a Fastify context keeps what it has registered.
import type { FastifyInstance } from 'fastify'
import type { Suite } from '../lib/app/suite.js'

export const kSuite = Symbol.for('fastify-tag-helpers.suite')

/** That of the nearest context which has the plugin. */
export function suiteOf (app: FastifyInstance): Suite | undefined {
  return (app as { [kSuite]?: Suite })[kSuite]
}
