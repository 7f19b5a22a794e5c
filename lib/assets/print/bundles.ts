// Decides which files of a library make a bundle, and finds those bundles in a page's items.
import { bundleScripts, bundleSheets, canJoinSheet } from '../../files/bundle.js'
import type { AssetFile } from '../../files/file.js'
import type { Store, Theme } from '../../files/store.js'
import { Attributes } from '../../html/attributes.js'
import type { Item, Kind } from '../declare/item.js'
import type { Library } from '../declare/libraries.js'
import type { OrderedAsset } from '../order/graph.js'

export interface Member {
  readonly item: Item
  readonly file: AssetFile
  /** Its hashed URL. */
  readonly url: string
}

export interface Bundle {
  readonly library: Library
  readonly file: AssetFile
  readonly members: readonly Member[]
}

/** A file with any other attribute, such as `id` or `data-key`, relies on having an element of its own. */
const SHAREABLE = new Set(['src', 'href', 'rel', 'type', 'media', 'defer', 'async', 'nomodule', 'crossorigin', 'fetchpriority', 'referrerpolicy'])

export class Bundles {
  /** For each theme, by the key of the first member, longest first. */
  readonly #bundles = new Map<Theme, Map<string, Bundle[]>>()

  constructor (private readonly store: Store) {}

  async build (libraries: readonly Library[]): Promise<void> {
    /** A theme that changes none of the members gets the bundle that is there. */
    const built = new Map<string, AssetFile>()
    for (const theme of this.store.themes) {
      const byFirst = new Map<string, Bundle[]>()
      for (const library of libraries.filter(({ bundle }) => bundle)) {
        const name = `_bundles/${library.name.replace(/[^\p{L}\d-]+/gu, '_')}`
        for (const kind of ['scripts', 'styles'] as const) {
          for (const members of this.#runs(library[kind], kind, theme)) {
            const files = members.map(({ file }) => file)
            const key = [name, kind, ...members.map(({ url }) => url)].join(' ')
            if (!built.has(key)) built.set(key, await (kind === 'scripts' ? bundleScripts : bundleSheets)(this.store, name, files, theme))
            const first = members[0]!.item.key
            const bundle = { library, members, file: built.get(key)! }
            byFirst.set(first, [...byFirst.get(first) ?? [], bundle].sort((a, b) => b.members.length - a.members.length))
          }
        }
      }
      if (byFirst.size > 0) this.#bundles.set(theme, byFirst)
    }
  }

  /** The bundle that can stand for the items from `start` on. Only one whose members are all there, in a row, keeps the order. */
  at (entries: readonly OrderedAsset[], start: number, theme: Theme): Bundle | undefined {
    const first = entries[start]!.item!
    return this.#bundles.get(theme)?.get(first.key)?.find(({ library, members }) => {
      const row = entries.slice(start, start + members.length)
      const fits = ({ item }: OrderedAsset, index: number): boolean => item!.key === members[index]!.item.key && isShareable(item!) && loadAlike(item!, first)
      return row.length === members.length && row.some(entry => entry.library === library) && row.every(fits)
    })
  }

  /** The stretches of a library's files that can be one file. */
  #runs (items: readonly Item[], kind: Kind, theme: Theme): Member[][] {
    const runs: Member[][] = []
    let run: Member[] | undefined
    for (const item of items) {
      const found = isShareable(item) ? this.store.resolve(item.url!, theme) : undefined
      if (found === undefined || (kind === 'styles' && !canJoinSheet(this.store, found.file.path, theme))) {
        run = undefined
        continue
      }
      if (run === undefined || !loadAlike(run[0]!.item, item)) runs.push(run = [])
      run.push({ item, ...found })
    }
    return runs
  }
}

function isShareable (item: Item): boolean {
  const isPlain = item.element === 'script' ? item.timing !== undefined && !item.isModule : item.attrs.get('rel') === 'stylesheet'
  return isPlain && Attributes.list(item.attrs).every(({ key }) => SHAREABLE.has(key))
}

function loadAlike (a: Item, b: Item): boolean {
  return a.attrs.without('src', 'href').toString() === b.attrs.without('src', 'href').toString()
}
