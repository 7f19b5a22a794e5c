// Opens a file for streaming, but only while it has the bytes that were hashed.
import { createHash } from 'node:crypto'
import { open, type FileHandle } from 'node:fs/promises'
import { stampOf } from '../template/load/watch.js'
import type { DiskFile } from './file.js'

/** The stamp under which a file was found to have other bytes, so that clients cannot have it hashed over and over. */
const changed = new WeakMap<DiskFile, string>()

/** The caller closes the handle. Undefined if the file is gone or has changed. */
export async function openUnchanged (file: DiskFile): Promise<FileHandle | undefined> {
  const handle = await openIfThere(file.location)
  if (handle === undefined) return undefined
  let same = false
  try {
    const stats = await handle.stat()
    const stamp = stampOf(stats)
    same = stamp === file.stamp || (stats.isFile() && stats.size === file.size && changed.get(file) !== stamp && await digestOfOpen(handle) === file.digest)
    if (same) file.stamp = stamp
    else changed.set(file, stamp)
  } finally {
    if (!same) await handle.close()
  }
  return same ? handle : undefined
}

export async function openIfThere (location: string): Promise<FileHandle | undefined> {
  try {
    return await open(location, 'r')
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code!)) return undefined
    throw error
  }
}

export async function digestOfOpen (handle: FileHandle): Promise<string> {
  const hash = createHash('sha384')
  const piece = Buffer.allocUnsafe(64 * 1024)
  for (let position = 0; ;) {
    const { bytesRead } = await handle.read(piece, 0, piece.length, position)
    if (bytesRead === 0) return hash.digest('hex')
    hash.update(piece.subarray(0, bytesRead))
    position += bytesRead
  }
}
