// A digest of the templates and the public files. With it, two releases can share one store.
import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import type { Views } from '../app/views.js'
import { rootsOf } from '../files/client/find.js'
import { diskFile } from '../files/file.js'
import { isBundled, ownPath } from '../support/own-files.js'
import { listFiles } from '../support/paths.js'
import { stampOf } from '../template/load/watch.js'

/** What templates include, and the client code beside them. A root may be a whole project, with much else in it. */
const PART_OF_VIEWS = /\.(?:njk|nunjucks|html?|svg|xml|txt|md|css|client\.[jt]s)$/i

type File = [name: string, path: string]

export class FileDigest {
  #value: string | undefined
  /** The hash of each file, as it stood. Only kept where files are watched. */
  #hashes = new Map<string, { stamp: string, hash: string }>()

  constructor (private readonly views: Views) {
    views.engine.onInvalidate.push(() => {
      this.#value = undefined
    })
  }

  /** Outside production it looks at all the files each time, since an entry may be of one that was never loaded. */
  read (): string {
    if (this.#value === undefined || this.views.engine.watch.enabled) this.#value = this.#compute()
    return this.#value
  }

  #compute (): string {
    const before = this.#hashes
    const hashes: typeof before = new Map()
    const digest = createHash('sha256')

    for (const [name, path] of [...ownManifest(), ...this.#templates(), ...this.#watchedPublicFiles()]) {
      const stamp = stampAt(path)
      const known = hashes.get(path) ?? before.get(path)
      const hash = known?.stamp === stamp ? known.hash : hashAt(path)

      hashes.set(path, { stamp, hash })
      digest.update(`${name}\0${hash}\0`)
    }

    for (const version of this.#loadedPublicFiles()) digest.update(`${version}\0`)

    if (this.views.engine.watch.enabled) this.#hashes = hashes
    return digest.digest('base64url')
  }

  #templates (): File[] {
    const { engine } = this.views
    const counts = (name: string): boolean => PART_OF_VIEWS.test(name) || name.endsWith(`.${engine.extension}`)

    return rootsOf(engine).flatMap((root, index) => {
      return listFiles(root).filter(counts).map((name): File => [`${index}:${name}`, join(root, name)])
    })
  }

  /** In production they are all hashed already. */
  #loadedPublicFiles (): string[] {
    const { store, production } = this.views.assets.files

    return (production ? store.themes : []).flatMap((theme, index) => {
      const names = [...theme.folders[0]?.index().keys() ?? []].sort()
      return names.map(name => `theme ${index}:${name} ${store.file(name, theme)?.hash}`)
    })
  }

  #watchedPublicFiles (): File[] {
    const { store, production } = this.views.assets.files

    return (production ? [] : store.themes).flatMap(({ folders }, index) => {
      const files = [...folders[0]?.index() ?? []]
      return files.map(([name, path]): File => [`theme ${index}:${name}`, path]).sort()
    })
  }
}

/** Another version of this package may print other markup. */
function ownManifest (): File[] {
  return isBundled ? [] : [['package.json', ownPath('../../package.json')]]
}

function stampAt (path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false })
  return stats === undefined ? '' : stampOf(stats)
}

function hashAt (path: string): string {
  try {
    return diskFile(path, path).hash
  } catch {
    // What cannot be read is in no page.
    return ''
  }
}
