// Opens a file for streaming, but only while it has the bytes that were hashed.
import { createHash } from 'node:crypto'
import { open, type FileHandle } from 'node:fs/promises'
import { reasonOf } from '../support/errors.js'
import { stampOf } from '../template/load/watch.js'
import type { DiskFile } from './file.js'

const NOT_THERE = ['ENOENT', 'ENOTDIR', 'ELOOP']

/** The stamp under which a file was found to have other bytes, so that clients cannot have it hashed over and over. */
const changed = new WeakMap<DiskFile, string>()

/** The caller closes the handle. Undefined if the file is gone or has changed. */
export async function openUnchanged (file: DiskFile): Promise<FileHandle | undefined> {
  const handle = await openIfThere(file.location)
  if (handle === undefined) return undefined

  let isSame = false
  try {
    isSame = await hasSameBytes(file, handle)
  } finally {
    if (!isSame) await handle.close()
  }

  return isSame ? handle : undefined
}

export async function openIfThere (location: string): Promise<FileHandle | undefined> {
  try {
    return await open(location, 'r')
  } catch (error) {
    if (NOT_THERE.includes(reasonOf(error))) return undefined
    throw error
  }
}

export async function digestOfOpen (handle: FileHandle): Promise<string> {
  const hash = createHash('sha384')
  const piece = Buffer.allocUnsafe(64 * 1024)
  let position = 0

  while (true) {
    const { bytesRead } = await handle.read(piece, 0, piece.length, position)
    if (bytesRead === 0) return hash.digest('hex')

    hash.update(piece.subarray(0, bytesRead))
    position += bytesRead
  }
}

/** A file that was only touched or copied has a new stamp, so then its bytes decide. */
async function hasSameBytes (file: DiskFile, handle: FileHandle): Promise<boolean> {
  const stats = await handle.stat()
  const stamp = stampOf(stats)
  if (stamp === file.stamp) return true

  const mayBeSame = stats.isFile() && stats.size === file.size && changed.get(file) !== stamp
  const isSame = mayBeSame && await digestOfOpen(handle) === file.digest

  if (isSame) file.stamp = stamp
  else changed.set(file, stamp)
  return isSame
}
