// Finds and reads the files of the root and the themes, each once. Outside production it watches them.
import { isUtf8 } from 'node:buffer'
import { statSync } from 'node:fs'
import { FifoMap } from 'toad-cache'
import { messageOf } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import { decode } from '../template/load/decode.js'
import { stampOf, type Watch } from '../template/load/watch.js'
import { isUtf16, readSheet, type Sheet } from './css.js'
import { diskFile, heldFile, readBytes, type AssetFile, type DiskFile } from './file.js'
import type { Folder } from './folder.js'

const SHEET = /\.css$/i
const SCRIPT = /\.[cm]?js$/i
/** Outside production, a file this large is not hashed again each time that some other file changes. */
const LARGE = 1024 * 1024

export function isSheet (path: string): boolean {
  return SHEET.test(path)
}

export class Sources {
  /** Both are by real path, so that all themes share one reading. A link can put one file in both. */
  readonly #sheets = new Map<string, Sheet>()
  readonly #files = new Map<string, AssetFile>()
  readonly #large = new FifoMap<DiskFile>(1000)
  readonly #warned = new Set<string>()

  constructor (private readonly watch: Watch, private readonly warn: (message: string) => void) {}

  clear (): void {
    this.#sheets.clear()
    this.#files.clear()
  }

  /** The real path of a file in the first folder that has it. */
  search (path: string, folders: readonly Folder[]): string | undefined {
    for (const folder of folders) {
      const location = this.watch.enabled ? folder.locate(path) : folder.index().get(path)
      if (location !== undefined) return location
    }
    return undefined
  }

  /** A sheet as it is written. */
  sheet (path: string, location: string): Sheet {
    return getOrMake(this.#sheets, location, () => {
      const bytes = this.#read(location)
      const sheet = readSheet(bytes, path)
      if (sheet.encoding !== 'utf8') this.#warnOfEncoding(bytes, path, location)
      return sheet
    })
  }

  /** Any file but a sheet. Scripts are held in memory, and all else stays on the disk. */
  file (path: string, location: string): AssetFile {
    const file = getOrMake(this.#files, location, () => {
      return SCRIPT.test(path) ? this.#readScript(path, location) : this.#hash(path, location)
    })

    // It may have been read under another name, through a link.
    return file.path === path ? file : { ...file, path }
  }

  #read (location: string): Buffer {
    this.watch.file(location)
    return readBytes(location)
  }

  #readScript (path: string, location: string): AssetFile {
    const bytes = this.#read(location)
    // Browsers read a module as UTF-8, whatever mark it has.
    if (isUtf16(bytes)) return heldFile(path, decode(bytes, path))

    if (!isUtf8(bytes)) this.#warnOfEncoding(bytes, path, location)
    return heldFile(path, bytes)
  }

  /** It is no error, since such bytes are often only in a comment. */
  #warnOfEncoding (bytes: Buffer, path: string, location: string): void {
    if (this.#warned.has(location)) return
    this.#warned.add(location)

    try {
      decode(bytes, path)
    } catch (error) {
      this.warn(`${messageOf(error)} Until then, browsers misread those characters of ${location}.`)
    }
  }

  #hash (path: string, location: string): DiskFile {
    if (!this.watch.enabled) return diskFile(path, location)

    const stamp = stampIfLarge(location)
    if (stamp === undefined) {
      this.watch.file(location)
      return diskFile(path, location)
    }

    this.watch.value(`stamp ${location}`, () => stampIfLarge(location))
    const known = this.#large.get(location)
    if (known?.stamp === stamp) return known

    const file = diskFile(path, location)
    this.#large.set(location, file)
    return file
  }
}

function stampIfLarge (location: string): string | undefined {
  const stats = statSync(location, { throwIfNoEntry: false })
  return stats !== undefined && stats.size >= LARGE ? stampOf(stats) : undefined
}
