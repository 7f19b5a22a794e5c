// The options of the cache plugin.
import type { FastifyBaseLogger } from 'fastify'
import { count, isRecord, rule, shape } from '../support/checks.js'
import type { CacheSettings } from './cache.js'
import { MemoryStore } from './store/memory.js'
import { RedisStore, type RedisClient } from './store/redis.js'

export interface CacheOptions {
  /** An ioredis client, to share the cache between instances. Without it, entries lie in this process. */
  redis?: RedisClient
  /** Joins every key. Change it when code changes what cached parts show; a commit's hash does well. */
  version?: string | number
  /** The milliseconds that one page may wait for Redis, in all. The default is 200. */
  timeout?: number
  /** The bytes that entries may take in this process. The default is 64 MB. */
  maxSize?: number
}

const checkOptions = shape({
  redis: rule('an ioredis client', value => isRecord(value) && typeof value.eval === 'function' && 'status' in value),
  version: rule('a string or a number', value => typeof value === 'string' || typeof value === 'number'),
  timeout: count,
  maxSize: count
})

export function settingsFrom (options: CacheOptions, log: FastifyBaseLogger): CacheSettings {
  checkOptions(options, '')

  const { redis, version = '', timeout = 200, maxSize = 64_000_000 } = options
  const store = redis === undefined ? new MemoryStore(maxSize) : new RedisStore(redis, timeout, log)
  return { store, timeout, version: String(version), isShared: redis !== undefined, log }
}
