// Tells a Fastify app from whatever else a user may hand over.
import type { FastifyInstance } from 'fastify'

export function isFastify (value: unknown): value is FastifyInstance {
  return typeof Object(value).inject === 'function'
}
