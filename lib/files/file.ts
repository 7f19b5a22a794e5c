// A file as it is served: its bytes or where they lie, and its hash.
import { createHash } from 'node:crypto'
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs'
import { fault, reasonOf, type TagHelpersError } from '../support/errors.js'
import { stampOf } from '../template/load/watch.js'

interface Hashed {
  /** Below the prefix, with no hash and not encoded: `js/a.js`. */
  readonly path: string
  /** What its URL carries. It is the start of `digest`, unless the file is a module that imports others. */
  readonly hash: string
  /** SHA-384 of the bytes, in hex. */
  readonly digest: string
  readonly size: number
}

export interface HeldFile extends Hashed {
  readonly body: Buffer
}

export interface DiskFile extends Hashed {
  readonly location: string
  /** How the file stood when its bytes were last seen to match `digest`. */
  stamp: string
}

export type AssetFile = HeldFile | DiskFile

export const HASH_LENGTH = 16

function digestOf (content: Buffer | string): string {
  return createHash('sha384').update(content).digest('hex')
}

export function hashOf (content: Buffer | string): string {
  return digestOf(content).slice(0, HASH_LENGTH)
}

export function integrityOf ({ digest }: AssetFile): string {
  return `sha384-${Buffer.from(digest, 'hex').toString('base64')}`
}

export function heldFile (path: string, content: Buffer | string, hash?: string): HeldFile {
  const body = typeof content === 'string' ? Buffer.from(content) : content
  const digest = digestOf(body)
  return { path, hash: hash ?? digest.slice(0, HASH_LENGTH), digest, size: body.length, body }
}

/** Hashes a file piece by piece, and keeps none of it. */
export function diskFile (path: string, location: string): DiskFile {
  let descriptor: number | undefined

  try {
    descriptor = openSync(location, 'r')
    const stats = fstatSync(descriptor)
    const digest = digestOfDescriptor(descriptor)
    const hash = digest.slice(0, HASH_LENGTH)

    return { path, hash, digest, size: stats.size, location, stamp: stampOf(stats) }
  } catch (error) {
    throw unreadable(location, error)
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

/** The reading is synchronous, so one buffer does for all files. */
const piece = Buffer.allocUnsafe(64 * 1024)

function digestOfDescriptor (descriptor: number): string {
  const hash = createHash('sha384')

  while (true) {
    const length = readSync(descriptor, piece)
    if (length === 0) return hash.digest('hex')

    hash.update(piece.subarray(0, length))
  }
}

export function readBytes (location: string): Buffer {
  try {
    return readFileSync(location)
  } catch (error) {
    throw unreadable(location, error)
  }
}

export function unreadable (location: string, error: unknown): TagHelpersError {
  const problem = `The asset ${location} cannot be read (${reasonOf(error)}).`
  return fault('FST_TH_UNREADABLE', problem, 'Let the server\'s user read it.', error)
}
