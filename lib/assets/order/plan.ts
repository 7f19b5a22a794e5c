// The order of a page's items.
import { getOrMake } from '../../support/maps.js'
import type { Source } from '../../template/parse/source.js'
import { BODY, HEAD, STYLES } from '../declare/declaration.js'
import type { Item } from '../declare/item.js'
import { fillBlank, isBlank } from './blanks.js'
import { OrderedAsset } from './graph.js'

/** For each placeholder, the file that holds it. */
export type Layouts = ReadonlyArray<Source | undefined>

export type ByPlaceholder<T> = readonly [styles: T, head: T, body: T]

export function mapPlaceholders<From, To> (all: ByPlaceholder<From>, change: (one: From) => To): ByPlaceholder<To> {
  return [change(all[STYLES]), change(all[HEAD]), change(all[BODY])]
}

export interface Plan {
  /** The assets of each placeholder, in order. */
  readonly placeholders: ByPlaceholder<readonly OrderedAsset[]>
  /** The assets that stand for libraries. They know who needed each. */
  readonly groups: readonly OrderedAsset[]
  readonly size: number
  /** The order that this page shares with others, blanks and all. Undefined if the order is this page's alone. */
  readonly kept: KeptPlan | undefined
  /** The page's own items for the blanks in `kept`. */
  readonly computed: readonly Item[]
}

/** A plan that was worked out for one page. */
export class PagePlan implements Plan {
  readonly placeholders: ByPlaceholder<OrderedAsset[]> = [[], [], []]
  readonly size: number
  readonly computed = []

  constructor (assets: OrderedAsset[], readonly groups: readonly OrderedAsset[]) {
    for (const asset of assets) this.placeholders[asset.placeholder].push(asset)
    this.size = assets.length
  }

  get kept (): KeptPlan | undefined {
    return undefined
  }
}

/** A plan that any number of pages can share. */
export class KeptPlan extends PagePlan {
  #keys: Set<string | undefined> | undefined

  override get kept (): KeptPlan {
    return this
  }

  has (key: string): boolean {
    this.#keys ??= new Set(this.placeholders.flat().map(({ item }) => item?.key))
    return this.#keys.has(key)
  }
}

/** A kept plan with one page's code in its blanks. */
export class FilledPlan implements Plan {
  #filled: Map<OrderedAsset, OrderedAsset> | undefined

  constructor (readonly kept: KeptPlan, readonly computed: readonly Item[]) {}

  get size (): number {
    return this.kept.size
  }

  get placeholders (): ByPlaceholder<OrderedAsset[]> {
    return mapPlaceholders(this.kept.placeholders, assets => assets.map(asset => this.#fill(asset)))
  }

  get groups (): readonly OrderedAsset[] {
    return this.kept.groups
  }

  #fill (asset: OrderedAsset): OrderedAsset {
    const { item } = asset
    if (item === undefined || !isBlank(item)) return asset

    this.#filled ??= new Map()
    return getOrMake(this.#filled, asset, () => {
      const copy = Object.assign(new OrderedAsset(undefined), asset)
      copy.item = fillBlank(item, this.computed)
      return copy
    })
  }
}
