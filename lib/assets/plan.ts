// The order of a page's items, and the tags that they print as.
import { BoundedMap } from '../cache.js'
import type { Source } from '../template/source.js'
import type { Delivery } from './delivery.js'
import type { Theme } from './files/store.js'
import { Entry } from './graph.js'
import type { Item } from './item.js'
import { Printout } from './printout.js'
import { filledItem, isStandIn } from './stand-in.js'

/** For each spot, the file that holds its placeholder. */
export type Layouts = ReadonlyArray<Source | undefined>

type BySpot<T> = readonly [styles: T, head: T, body: T]

export interface Plan {
  /** The entries of each spot, in order. */
  readonly spots: BySpot<readonly Entry[]>
  /** The entries that stand for libraries. They know who needed each. */
  readonly groups: readonly Entry[]
  readonly size: number
  /** The page's own items for the stand-ins in its printouts. */
  readonly computed: readonly Item[]
  printouts (delivery: Delivery, theme: Theme): BySpot<Printout>
}

/** Plans times themes has no useful bound, so each plan keeps the tags of this many. */
const KEPT_THEMES = 16

/** A plan that any number of pages can share. */
export class KeptPlan implements Plan {
  readonly spots: BySpot<Entry[]> = [[], [], []]
  readonly size: number
  readonly computed = []
  #keys: Set<string> | undefined
  #printouts: Map<Theme, BySpot<Printout>> | undefined
  #revision = -1

  constructor (entries: Entry[], readonly groups: readonly Entry[]) {
    for (const entry of entries) this.spots[entry.spot].push(entry)
    this.size = entries.length
  }

  has (key: string): boolean {
    return (this.#keys ??= new Set(this.spots.flat().map(({ item }) => item!.key))).has(key)
  }

  printouts (delivery: Delivery, theme: Theme): BySpot<Printout> {
    if (this.#revision !== delivery.revision) {
      this.#revision = delivery.revision
      this.#printouts = new BoundedMap(KEPT_THEMES)
    }
    let printouts = this.#printouts!.get(theme)
    if (printouts === undefined) this.#printouts!.set(theme, printouts = this.spots.map(entries => new Printout(delivery, theme, entries)) as never)
    return printouts
  }
}

/** A kept plan with one page's code in the places of its stand-ins. */
export class FilledPlan implements Plan {
  #entries: Map<Entry, Entry> | undefined

  constructor (private readonly kept: KeptPlan, readonly computed: readonly Item[]) {}

  get size (): number {
    return this.kept.size
  }

  get spots (): BySpot<Entry[]> {
    return this.kept.spots.map(entries => entries.map(entry => this.#filled(entry))) as never
  }

  get groups (): readonly Entry[] {
    return this.kept.groups
  }

  printouts (delivery: Delivery, theme: Theme): BySpot<Printout> {
    return this.kept.printouts(delivery, theme)
  }

  #filled (entry: Entry): Entry {
    if (!isStandIn(entry)) return entry
    const entries = this.#entries ??= new Map<Entry, Entry>()
    if (!entries.has(entry)) entries.set(entry, Object.assign(new Entry(undefined), entry, { item: filledItem(entry, this.computed) }))
    return entries.get(entry)!
  }
}
