// The order of a page's items, and the tags that they print as.
import { FifoMap } from 'toad-cache'
import type { PublicFiles } from '../../files/public-files.js'
import type { Theme } from '../../files/store.js'
import type { Source } from '../../template/parse/source.js'
import type { Item } from '../declare/item.js'
import { TagList } from '../print/tag-list.js'
import { filledItem, isStandIn } from './blanks.js'
import { OrderedAsset } from './graph.js'

/** For each placeholder, the file that holds its placeholder. */
export type Layouts = ReadonlyArray<Source | undefined>

type ByPlaceholder<T> = readonly [styles: T, head: T, body: T]

export interface Plan {
  /** The entries of each placeholder, in order. */
  readonly placeholders: ByPlaceholder<readonly OrderedAsset[]>
  /** The entries that stand for libraries. They know who needed each. */
  readonly groups: readonly OrderedAsset[]
  readonly size: number
  /** The page's own items for the stand-ins in its printouts. */
  readonly computed: readonly Item[]
  printouts (files: PublicFiles, theme: Theme): ByPlaceholder<TagList>
}

/** Plans times themes has no useful bound, so each plan keeps the tags of this many. */
const KEPT_THEMES = 16

/** A plan that any number of pages can share. */
export class KeptPlan implements Plan {
  readonly placeholders: ByPlaceholder<OrderedAsset[]> = [[], [], []]
  readonly size: number
  readonly computed = []
  #keys: Set<string> | undefined
  #printouts: FifoMap<ByPlaceholder<TagList>> | undefined
  #revision = -1

  constructor (entries: OrderedAsset[], readonly groups: readonly OrderedAsset[]) {
    for (const entry of entries) this.placeholders[entry.placeholder].push(entry)
    this.size = entries.length
  }

  has (key: string): boolean {
    return (this.#keys ??= new Set(this.placeholders.flat().map(({ item }) => item!.key))).has(key)
  }

  printouts (files: PublicFiles, theme: Theme): ByPlaceholder<TagList> {
    if (this.#revision !== files.revision) {
      this.#revision = files.revision
      this.#printouts = new FifoMap(KEPT_THEMES)
    }
    let printouts = this.#printouts!.get(theme)
    if (printouts === undefined) this.#printouts!.set(theme, printouts = this.placeholders.map(entries => new TagList(files, theme, entries)) as never)
    return printouts
  }
}

/** A kept plan with one page's code in the places of its stand-ins. */
export class FilledPlan implements Plan {
  #entries: Map<OrderedAsset, OrderedAsset> | undefined

  constructor (private readonly kept: KeptPlan, readonly computed: readonly Item[]) {}

  get size (): number {
    return this.kept.size
  }

  get placeholders (): ByPlaceholder<OrderedAsset[]> {
    return this.kept.placeholders.map(entries => entries.map(entry => this.#filled(entry))) as never
  }

  get groups (): readonly OrderedAsset[] {
    return this.kept.groups
  }

  printouts (files: PublicFiles, theme: Theme): ByPlaceholder<TagList> {
    return this.kept.printouts(files, theme)
  }

  #filled (entry: OrderedAsset): OrderedAsset {
    if (!isStandIn(entry)) return entry
    const entries = this.#entries ??= new Map<OrderedAsset, OrderedAsset>()
    if (!entries.has(entry)) entries.set(entry, Object.assign(new OrderedAsset(undefined), entry, { item: filledItem(entry, this.computed) }))
    return entries.get(entry)!
  }
}
