// The folder that keeps the files of every build, so that any process can serve any of them.
//
// This is a stored format, described in docs/deployment.md: later versions must read what this one
// writes. A file lies at its hashed path. Where the hash is not the start of the file's SHA-384, the
// whole digest lies beside it, in hex, in `.NAME.sha384`.
import { randomBytes } from 'node:crypto'
import {
  chmodSync, closeSync, copyFileSync, fsyncSync, mkdirSync, openSync,
  renameSync, rmSync, statSync, utimesSync, writeFileSync
} from 'node:fs'
import { readFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { FifoMap } from 'toad-cache'
import { fault, reasonOf } from '../support/errors.js'
import { stampOf } from '../template/load/watch.js'
import { digestOfOpen, openIfThere } from './disk.js'
import { diskFile, heldFile, type AssetFile, type DiskFile } from './file.js'
import { Folder } from './folder.js'
import { hashedPath, type Version } from './urls.js'

export class OutDir {
  readonly #folder: Folder
  /** What each file that was asked for really holds. Only files that exist get in. */
  readonly #seen = new FifoMap<DiskFile>(10_000)

  constructor (readonly root: string) {
    this.#folder = new Folder(root, () => false)
  }

  write (files: Iterable<AssetFile>): void {
    for (const file of files) {
      const location = join(this.root, hashedPath(file))
      const needsDigest = !file.digest.startsWith(file.hash)

      try {
        if (needsDigest) keep(digestLocation(location), heldFile('', `${file.digest}\n`))
        keep(location, file)
      } catch (error) {
        throw unwritable(location, error)
      }
    }
  }

  /** A file of any build, if it still has the bytes that its name promises. */
  async find (version: Version): Promise<DiskFile | undefined> {
    const location = this.#folder.locate(hashedPath(version))
    if (location === undefined) return undefined

    const file = await this.#inspect(location, version)
    if (file === undefined) return undefined
    if (file.digest.startsWith(version.hash)) return file

    const recorded = await readFile(digestLocation(location), 'latin1').catch(() => '')
    return recorded.trim() === file.digest ? file : undefined
  }

  async #inspect (location: string, version: Version): Promise<DiskFile | undefined> {
    const handle = await openIfThere(location)
    if (handle === undefined) return undefined

    try {
      const stats = await handle.stat()
      const stamp = stampOf(stats)
      const known = this.#seen.get(location)
      const digest = known?.stamp === stamp ? known.digest : await digestOfOpen(handle)

      const file = { ...version, location, stamp, size: stats.size, digest }
      this.#seen.set(location, file)
      return file
    } finally {
      await handle.close()
    }
  }
}

function digestLocation (location: string): string {
  return join(dirname(location), `.${basename(location)}.sha384`)
}

function keep (location: string, file: AssetFile): void {
  if (isThere(location, file)) touch(location)
  else writeWhole(location, file)
}

function isThere (location: string, file: AssetFile): boolean {
  const stats = statSync(location, { throwIfNoEntry: false })
  return stats?.size === file.size && diskFile('', location).digest === file.digest
}

function writeWhole (location: string, file: AssetFile): void {
  const folder = dirname(location)
  mkdirSync(folder, { recursive: true })

  // A dotfile is never served, and the rename shows the file whole or not at all.
  const temporary = join(folder, `.${randomBytes(8).toString('hex')}.tmp`)
  try {
    if ('body' in file) writeFileSync(temporary, file.body)
    else copyFileSync(file.location, temporary)

    chmodSync(temporary, 0o644)
    flush(temporary)
    renameSync(temporary, location)
  } finally {
    rmSync(temporary, { force: true })
  }
}

function flush (location: string): void {
  const descriptor = openSync(location, 'r+')
  try {
    fsyncSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
}

/** A file's time says when a build last used it, so old ones can be pruned by age. */
function touch (location: string): void {
  try {
    utimesSync(location, new Date(), new Date())
  } catch {
    // A folder that was filled when the image was built may be read-only now.
  }
}

function unwritable (location: string, error: unknown): Error {
  return fault(
    'FST_TH_OUT_DIR',
    `${location} cannot be written (${reasonOf(error)}).`,
    'Make `assets.outDir` a folder that the server\'s user can write to, or leave it out to serve from memory.',
    error
  )
}
