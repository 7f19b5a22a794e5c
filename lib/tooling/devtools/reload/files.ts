// Finds out which of the files that one context has served are others now.
import type { ChangedSheet } from '../../../browser/reload/state.js'
import type { Build } from '../../../files/client/builder.js'
import { integrityOf, type AssetFile } from '../../../files/file.js'
import type { PublicFiles } from '../../../files/public-files.js'
import { isSheet } from '../../../files/sources.js'
import type { Theme } from '../../../files/store.js'
import { getOrMake } from '../../../support/maps.js'

/** One file, as one theme has it. */
interface Served {
  /** Undefined while it is gone. */
  file: AssetFile | undefined
  /** The URLs that it had before, if it is a sheet. */
  readonly earlier: Set<string>
}

export class ServedFiles {
  /** For each theme: the files of the root by path, and the sheets of client code by the real path of their source. */
  readonly #public = new Map<Theme, Map<string, Served>>()
  readonly #built = new Map<Theme, Map<string, Served>>()
  /** All of the last build but for the text of its sheets. */
  #outline: string | undefined

  constructor (private readonly files: PublicFiles) {}

  /** Notes the files that were read since the last time. The store forgets all of them when one changes. */
  note (): void {
    for (const theme of this.files.store.themes) {
      for (const [path, file] of theme.files) {
        if (typeof path === 'string') entryOf(this.#public, theme, path, file)
      }
    }
  }

  /** Whether something has changed that takes a reload. */
  async check (): Promise<boolean> {
    this.note()
    this.files.refreshStore()
    const build = await this.files.client.publish()

    const outline = outlineOf(build)
    let needsReload = outline !== (this.#outline ?? outline)
    this.#outline = outline

    const current = this.#current(build)
    const urls = new Set([...current.values()].map(file => this.#urlOf(file)))

    for (const [served, file] of current) {
      const before = this.#urlOf(served.file)
      if (file?.hash === served.file?.hash) continue
      served.file = file

      // Where another theme still has the old URL, a page cannot tell from that whether it is meant.
      if (file !== undefined && before !== '' && isSheet(file.path) && !urls.has(before)) served.earlier.add(before)
      else needsReload = true
      served.earlier.delete(this.#urlOf(file))
    }
    return needsReload
  }

  changedSheets (): ChangedSheet[] {
    const all = [...this.#public.values(), ...this.#built.values()].flatMap(byName => [...byName.values()])

    return all.flatMap(({ file, earlier }) => {
      if (file === undefined || earlier.size === 0) return []
      return { earlier: [...earlier], url: this.#urlOf(file), integrity: integrityOf(file) }
    })
  }

  #current ({ outputs }: Build): Map<Served, AssetFile | undefined> {
    const { store } = this.files
    const sheets = [...outputs.values()].flatMap(built => built.sheets)
    const current = new Map<Served, AssetFile | undefined>()

    for (const theme of store.themes) {
      for (const [path, served] of this.#public.get(theme) ?? []) current.set(served, store.file(path, theme))

      for (const sheet of sheets) {
        const file = store.builtSheet(sheet, theme)
        current.set(entryOf(this.#built, theme, sheet.location, file), file)
      }
    }
    return current
  }

  #urlOf (file: AssetFile | undefined): string {
    return file === undefined ? '' : this.files.store.urls.hashed(file)
  }
}

function entryOf (byTheme: Map<Theme, Map<string, Served>>, theme: Theme, name: string, file: AssetFile): Served {
  return getOrMake(getOrMake(byTheme, theme, () => new Map()), name, () => ({ file, earlier: new Set() }))
}

function outlineOf ({ outputs, failures }: Build): string {
  const built = [...outputs.values()].map(({ script, sheets }) => [script?.hash, sheets.map(({ path }) => path)])
  return JSON.stringify([built, [...failures.values()].map(({ message }) => message)])
}
