// Knows which scripts and sheets a streamed page has, and prints those that a part adds.
import { Collection } from '../assets/collection.js'
import type { Collector } from '../assets/collector.js'
import { BODY, HEAD, STYLES, type AssetBlock, type Declaration } from '../assets/declare/declaration.js'
import { BLOCKING } from '../assets/declare/item.js'
import { onceKeyOf, type OrderedAsset } from '../assets/order/graph.js'
import type { Plan } from '../assets/order/plan.js'
import { tooMany } from '../assets/order/planner.js'
import type { PartAssets, SheetGroup } from '../browser/stream/protocol.js'

export class LateAssets {
  readonly #keys = new Set<string>()
  readonly #onceKeys = new Set<string | undefined>()
  /** The tag that each sheet was sent as, by its key. */
  readonly #sheets = new Map<string, string>()

  /** Make it when the page is finished. `wholePage` gives the declarations so far, in the order of the page. */
  constructor (private readonly collector: Collector, private readonly wholePage: () => readonly Declaration[]) {
    const { placeholders } = collector.plan()
    this.#note(collector.collection.blocks, placeholders.flat())
    this.#noteSheets(placeholders[STYLES])
  }

  /** The tags of what the page lacks. From now on it counts as having them. */
  take (declared: readonly AssetBlock[]): PartAssets {
    const { printer, system } = this.collector
    const blocks = declared.filter(({ options }) => !this.#onceKeys.has(onceKeyOf(options)))
    if (blocks.length === 0) return {}

    const { placeholders } = this.#plan(blocks)
    const sheets = placeholders[STYLES].filter(asset => this.#isNew(asset))
    const scripts = [...placeholders[HEAD], ...placeholders[BODY]].filter(asset => this.#isNew(asset))
    if (this.#keys.size + sheets.length + scripts.length > system.limit) throw tooMany(system.limit)

    // The browser runs them one after the other, so they come in the order in which a page would.
    const blocking = scripts.filter(isBlocking)
    const head = blocking.filter(({ placeholder }) => placeholder === HEAD)
    const body = [...blocking.slice(head.length), ...scripts.filter(asset => !isBlocking(asset))]
    const assets = { sheets: this.#groupsOf(sheets), head: printer.some(head), body: printer.some(body) }

    this.#note(blocks, [...sheets, ...scripts])
    return assets
  }

  #plan (blocks: readonly AssetBlock[]): Plan {
    const { system, route, layouts } = this.collector
    return system.planner.plan(blocks, route, layouts, system.limit)
  }

  #isNew (asset: OrderedAsset): boolean {
    const repeats = asset.item!.url === undefined && asset.askedBy[0]?.options.repeat === true
    return repeats || !this.#keys.has(keyOf(asset))
  }

  /** The new sheets, with the sheets of the page between which they would stand had it been sent whole. */
  #groupsOf (sheets: OrderedAsset[]): SheetGroup[] {
    const left = new Map(sheets.map(asset => [keyOf(asset), asset]))
    const groups: SheetGroup[] = []
    let run: OrderedAsset[] = []
    let previous: string | undefined

    const endRun = (next?: string): void => {
      if (run.length > 0) groups.push({ sheets: this.collector.printer.some(run), previous, next })
      this.#noteSheets(run)
      run = []
    }

    // Ordering takes as long as the page is, so it is not done for styles that each part makes from its data.
    for (const key of sheets.some(isFixed) ? this.#sheetOrder() : []) {
      const added = left.get(key)
      const present = this.#sheets.get(key)
      left.delete(key)

      if (added !== undefined) {
        run.push(added)
      } else if (present !== undefined) {
        endRun(present)
        previous = present
      }
    }

    run = [...run, ...left.values()]
    endRun()
    return groups
  }

  #sheetOrder (): string[] {
    const collection = new Collection(this.collector.system.limit)
    collection.add(this.wholePage())
    return this.#plan(collection.blocks).placeholders[STYLES].map(keyOf)
  }

  #note (blocks: readonly AssetBlock[], assets: readonly OrderedAsset[]): void {
    for (const { options } of blocks) {
      if (options.once !== undefined) this.#onceKeys.add(onceKeyOf(options))
    }
    for (const asset of assets) this.#keys.add(keyOf(asset))
  }

  #noteSheets (assets: readonly OrderedAsset[]): void {
    const tags = this.collector.printer.each(assets)

    for (const [index, asset] of assets.entries()) {
      if (asset.item!.element !== '') this.#sheets.set(keyOf(asset), tags[index]!)
    }
  }
}

function keyOf ({ item }: OrderedAsset): string {
  return item!.key
}

function isBlocking ({ item }: OrderedAsset): boolean {
  return (item!.timing ?? BLOCKING) === BLOCKING
}

function isFixed ({ item, askedBy }: OrderedAsset): boolean {
  return item!.url !== undefined || askedBy.some(({ constant }) => constant)
}
