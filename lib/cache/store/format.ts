// How keys, tags and entries are written in Redis. A change here, or in the shape of an entry, needs a new version.
import { createHash } from 'node:crypto'
import { crc32 } from 'node:zlib'
import type { Clock, Stored } from './store.js'

const VERSION = 1
/** The braces keep all keys in one slot of a cluster, so that one script may use them. */
const PREFIX = '{tag-helpers}:'
/** Tags share this many fields, which bounds the hash. Two that meet in one only cost each other a miss. */
const TAG_FIELDS = 2 ** 18

/** It has no version, since an invalidation must reach the entries of every release that shares the server. */
export const TAGS_KEY = `${PREFIX}tags`

export function entryKey (key: string): string {
  return `${PREFIX}${VERSION}:${createHash('sha256').update(key).digest('base64url')}`
}

export function fieldOf (tag: string): number {
  return createHash('sha256').update(tag).digest().readUInt32BE() % TAG_FIELDS
}

export function toText (stored: Stored, { epoch, count }: Clock): string {
  const body = JSON.stringify(stored)
  const firstLine = [epoch, count, ...new Set(stored.tags.map(fieldOf))].join(' ')
  return `${firstLine}\n${crc32(body)}\n${body}`
}

/** Undefined for a text that is not as `toText` wrote it. */
export function fromText (text: string): Stored | undefined {
  const [, checksum, body] = text.split('\n', 3)
  if (body === undefined || checksum !== String(crc32(body))) return undefined

  try {
    return JSON.parse(body) as Stored
  } catch {
    return undefined
  }
}
