// Decides which files of a library make a bundle, and finds those bundles in a page's items.
import { bundleScripts, bundleSheets, canJoinSheet } from '../../files/bundle.js'
import type { AssetFile } from '../../files/file.js'
import type { Store, Theme } from '../../files/store.js'
import { Attributes } from '../../html/attributes.js'
import { getOrMake } from '../../support/maps.js'
import type { Item, Kind } from '../declare/item.js'
import type { Library } from '../declare/libraries.js'
import type { OrderedAsset } from '../order/graph.js'

export interface Member {
  readonly item: Item
  readonly file: AssetFile
  /** Its hashed URL. */
  readonly url: string
}

/** Files that follow each other in a library, and can be one file. */
type Run = [first: Member, ...others: Member[]]

export interface Bundle {
  readonly library: Library
  readonly file: AssetFile
  readonly members: Readonly<Run>
}

const KINDS: readonly Kind[] = ['scripts', 'styles']

/** A file with any other attribute, such as `id` or `data-key`, relies on having an element of its own. */
const SHAREABLE = new Set([
  'src', 'href', 'rel', 'type', 'media', 'defer', 'async',
  'nomodule', 'crossorigin', 'fetchpriority', 'referrerpolicy'
])

export class Bundles {
  /** For each theme, by the key of the first member, longest first. */
  readonly #bundles = new Map<Theme, Map<string, Bundle[]>>()

  constructor (private readonly store: Store) {}

  async build (libraries: readonly Library[]): Promise<void> {
    const wanted = libraries.filter(({ bundle }) => bundle)
    // A theme that changes none of the members gets the file that is built already.
    const built = new Map<string, Promise<AssetFile>>()

    for (const theme of this.store.themes) {
      const bundles: Bundle[] = []
      for (const library of wanted) {
        bundles.push(...await this.#buildLibrary(library, theme, built))
      }

      if (bundles.length > 0) this.#bundles.set(theme, byFirstMember(bundles))
    }
  }

  /** The bundle that can stand for the assets from `start` on. */
  at (assets: readonly OrderedAsset[], start: number, theme: Theme): Bundle | undefined {
    const first = assets[start]?.item
    if (first === undefined) return undefined

    const candidates = this.#bundles.get(theme)?.get(first.key)
    return candidates?.find(bundle => {
      const row = assets.slice(start, start + bundle.members.length)
      return canReplace(bundle, row, first)
    })
  }

  async #buildLibrary (library: Library, theme: Theme, built: Map<string, Promise<AssetFile>>): Promise<Bundle[]> {
    const name = `_bundles/${library.name.replace(/[^\p{L}\d-]+/gu, '_')}`
    const bundles: Bundle[] = []

    for (const kind of KINDS) {
      const join = kind === 'scripts' ? bundleScripts : bundleSheets

      for (const members of this.#runs(library[kind], kind, theme)) {
        const files = members.map(({ file }) => file)
        const urls = members.map(({ url }) => url)
        const key = [name, kind, ...urls].join(' ')

        const file = await getOrMake(built, key, () => join(this.store, name, files, theme))
        bundles.push({ library, members, file })
      }
    }

    return bundles
  }

  #runs (items: readonly Item[], kind: Kind, theme: Theme): Run[] {
    const runs: Run[] = []
    let run: Run | undefined

    for (const item of items) {
      const member = this.#memberFor(item, kind, theme)

      if (member === undefined) {
        run = undefined
      } else if (run !== undefined && loadAlike(run[0].item, item)) {
        run.push(member)
      } else {
        run = [member]
        runs.push(run)
      }
    }

    return runs
  }

  /** Undefined for an item that cannot be in a bundle. */
  #memberFor (item: Item, kind: Kind, theme: Theme): Member | undefined {
    if (item.url === undefined || !isShareable(item)) return undefined

    const found = this.store.resolve(item.url, theme)
    if (found === undefined) return undefined
    if (kind === 'styles' && !canJoinSheet(this.store, found.file.path, theme)) return undefined

    return { item, ...found }
  }
}

function byFirstMember (bundles: Bundle[]): Map<string, Bundle[]> {
  const byFirst = new Map<string, Bundle[]>()
  const longestFirst = bundles.toSorted((a, b) => b.members.length - a.members.length)

  for (const bundle of longestFirst) {
    const { key } = bundle.members[0].item
    getOrMake(byFirst, key, () => []).push(bundle)
  }
  return byFirst
}

/** Only a bundle whose members are all there, in a row, keeps the order. */
function canReplace ({ library, members }: Bundle, row: OrderedAsset[], first: Item): boolean {
  if (row.length !== members.length) return false
  if (!row.some(asset => asset.library === library)) return false

  return members.every((member, index) => {
    const item = row[index]?.item
    return item?.key === member.item.key && isShareable(item) && loadAlike(item, first)
  })
}

function isShareable (item: Item): boolean {
  if (!isClassicScriptOrSheet(item)) return false
  return Attributes.list(item.attrs).every(({ key }) => SHAREABLE.has(key))
}

function isClassicScriptOrSheet (item: Item): boolean {
  if (item.element !== 'script') return item.attrs.get('rel') === 'stylesheet'
  return item.timing !== undefined && !item.isModule
}

function loadAlike (a: Item, b: Item): boolean {
  return attributesBesideUrl(a) === attributesBesideUrl(b)
}

function attributesBesideUrl ({ attrs }: Item): string {
  return attrs.without('src', 'href').toString()
}
