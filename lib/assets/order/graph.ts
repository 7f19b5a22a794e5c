// Turns the blocks of a request into distinct assets, each linked to what it needs.
import { fault } from '../../support/errors.js'
import { locate, type TagLocation } from '../../template/parse/source.js'
import { BODY, STYLES, type AssetBlock, type BlockOptions, type Placeholder } from '../declare/declaration.js'
import type { Item, Kind } from '../declare/item.js'
import type { Libraries, Library } from '../declare/libraries.js'
import type { RouteAssets } from '../declare/route.js'

/**
 * An item on its way into the page.
 * One with no item is a group: it stands for all the scripts, or all the styles, of a library.
 */
export class OrderedAsset {
  placeholder: Placeholder = BODY
  /** The highest priority that a block asked for. */
  asked = -Infinity
  /** The priority that the route gave in its place. */
  override: number | undefined = undefined
  /** The priority that counts: one of those, or that of a dependent. */
  priority = -Infinity
  /** That of the outermost layout which declares or needs it. 0 if none does. */
  layoutLevel = 0
  /** Its place among the declarations. */
  sequence = Infinity
  /** The blocks that asked for it or, for a library, needed it. */
  readonly askedBy: AssetBlock[] = []
  readonly needs = new Set<OrderedAsset>()
  /** The file before it in its library. */
  readonly after = new Set<OrderedAsset>()
  /** The first library that it is a file of. */
  library: Library | undefined = undefined
  /** For a library: the name or URL by which the route leaves out some of it. */
  excluded: string | undefined = undefined

  constructor (public item: Item | undefined) {}
}

/** How far out the layout is in which a tag lies. 0 if it lies in none. */
export type LevelOf = (location: TagLocation | undefined, placeholder: Placeholder) => number

/** Scripts and styles have keys of their own. */
export function onceKeyOf ({ placeholder, once }: BlockOptions): string | undefined {
  return once === undefined ? undefined : `${placeholder === STYLES}:${once}`
}

export class Graph {
  /** By the key of their item. Code that may repeat has an object of its own as its key. */
  readonly assets = new Map<string | object, OrderedAsset>()
  readonly #groups = {
    scripts: new Map<string, OrderedAsset>(),
    styles: new Map<string, OrderedAsset>()
  }

  readonly #onceKeys = new Set<string>()
  /** The URLs and libraries that the route leaves out. */
  readonly #excluded = new Set<string | undefined>()
  #sequence = 0

  constructor (
    private readonly libraries: Libraries,
    private readonly route: RouteAssets | undefined,
    private readonly levelOf: LevelOf
  ) {
    for (const name of route?.exclude ?? []) {
      this.#excluded.add(name)
      for (const file of this.#filesOf(name)) this.#excluded.add(file.url)
    }
  }

  add (block: AssetBlock): void {
    const { priority, repeat } = block.options
    if (!this.#claimOnceKey(block.options)) return

    const items = this.#withoutExcluded(block.items)
    const first = items[0]
    if (first === undefined && block.items.length > 0) return

    const groups = this.#neededGroups(block.options)
    for (const group of groups) {
      if (first === undefined) {
        // A block with no items gives its priority to the libraries themselves.
        this.#ask(group, block, priority)
      } else {
        refuseExcluded(group, first.url ?? 'Inline code', block.location)
        this.#ask(group, block, 0)
      }
    }

    for (const item of items) {
      const asset = this.#assetFor(item, repeat && item.url === undefined)
      this.#ask(asset, block, priority)

      for (const group of groups) {
        // A block may list a file of a library that it needs. That file does not need itself.
        const isInGroup = asset.library !== undefined && reaches(group, asset)
        if (!isInGroup) asset.needs.add(group)
      }
    }
  }

  /** All assets, with the groups. */
  finish (): OrderedAsset[] {
    const priorities = this.route?.priorities
    if (priorities !== undefined) {
      // In this order, the priority of a URL wins over that of its library.
      this.#overrideLibraries(priorities)
      this.#overrideUrls(priorities)
    }

    const { scripts, styles } = this.#groups
    return [...this.assets.values(), ...scripts.values(), ...styles.values()]
  }

  #overrideLibraries (priorities: Record<string, number>): void {
    const { scripts, styles } = this.#groups

    for (const [name, priority] of Object.entries(priorities)) {
      const files = this.#filesOf(name).map(({ key }) => this.assets.get(key))
      for (const asset of [...files, scripts.get(name), styles.get(name)]) {
        if (asset !== undefined) asset.override = priority
      }
    }
  }

  #overrideUrls (priorities: Record<string, number>): void {
    for (const asset of this.assets.values()) {
      const url = asset.item?.url
      if (url !== undefined && Object.hasOwn(priorities, url)) asset.override = priorities[url]
    }
  }

  /** None, if the name is not a library's. */
  #filesOf (name: string): Item[] {
    if (!this.libraries.has(name)) return []

    const { scripts, styles } = this.libraries.get(name)
    return [...scripts, ...styles]
  }

  /** False if an earlier block had the same `once` key. */
  #claimOnceKey (options: BlockOptions): boolean {
    const key = onceKeyOf(options)
    if (key === undefined) return true
    if (this.#onceKeys.has(key)) return false

    this.#onceKeys.add(key)
    return true
  }

  #withoutExcluded (items: readonly Item[]): readonly Item[] {
    if (this.#excluded.size === 0) return items
    return items.filter(({ url }) => url === undefined || !this.#excluded.has(url))
  }

  /** Styles need only the styles of a library. Scripts need all of it. */
  #neededGroups ({ placeholder, needs }: BlockOptions): OrderedAsset[] {
    const groups: OrderedAsset[] = []
    for (const name of needs) {
      groups.push(this.#groupFor(name, 'styles'))
      if (placeholder !== STYLES) groups.push(this.#groupFor(name, 'scripts'))
    }
    return groups
  }

  #ask (asset: OrderedAsset, block: AssetBlock, priority: number): void {
    const { placeholder } = block.options
    if (placeholder < asset.placeholder) asset.placeholder = placeholder

    const level = this.levelOf(block.location, asset.placeholder)
    const isNew = asset.sequence === Infinity
    if (isNew || level > asset.layoutLevel) {
      asset.sequence = this.#sequence
      this.#sequence++
    }

    asset.layoutLevel = Math.max(asset.layoutLevel, level)
    asset.asked = Math.max(asset.asked, priority)
    if (asset.askedBy.at(-1) !== block) asset.askedBy.push(block)
  }

  #assetFor (item: Item, repeat = false): OrderedAsset {
    const key = repeat ? {} : item.key
    const known = this.assets.get(key)
    if (known !== undefined) {
      known.item = known.item?.joinedWith(item)
      return known
    }

    const asset = new OrderedAsset(item)
    this.assets.set(key, asset)
    return asset
  }

  #groupFor (name: string, kind: Kind): OrderedAsset {
    const known = this.#groups[kind].get(name)
    if (known !== undefined) return known

    const library = this.libraries.get(name)
    const group = new OrderedAsset(undefined)
    group.library = library
    if (kind === 'styles') group.placeholder = STYLES
    this.#groups[kind].set(name, group)

    if (this.#excluded.has(name)) group.excluded = name
    else this.#fillGroup(group, library, kind)

    return group
  }

  /** Links a group to the libraries that it needs, and to its files. */
  #fillGroup (group: OrderedAsset, library: Library, kind: Kind): void {
    const files = this.#withoutExcluded(library[kind])
    group.excluded = library[kind].find(file => !files.includes(file))?.url

    const neededGroups = library.needs.map(name => this.#groupFor(name, kind))
    for (const needed of neededGroups) {
      refuseExcluded(needed, `The library "${library.name}"`, undefined)
      needed.asked = Math.max(needed.asked, 0)
      group.needs.add(needed)
    }

    let previous: OrderedAsset | undefined
    for (const file of files) {
      const asset = this.#assetFor(file)
      if (kind === 'styles') asset.placeholder = STYLES
      asset.library ??= library

      for (const needed of neededGroups) {
        if (!reaches(needed, asset)) asset.needs.add(needed)
      }
      if (previous !== undefined && !reaches(previous, asset)) asset.after.add(previous)

      group.needs.add(asset)
      previous = asset
    }
  }
}

/** Whether `from` is `target`, or must come after it. A link the other way would then make a circle. */
function reaches (from: OrderedAsset, target: OrderedAsset): boolean {
  const seen = new Set([from])
  for (const asset of seen) {
    if (asset === target) return true
    for (const next of [...asset.needs, ...asset.after]) seen.add(next)
  }
  return false
}

function refuseExcluded (group: OrderedAsset, dependent: string, location: TagLocation | undefined): void {
  if (group.excluded === undefined) return

  const error = fault(
    'FST_TH_EXCLUDED_NEED',
    `${dependent} needs the library "${group.library?.name}", and the route excludes "${group.excluded}".`,
    'Exclude what needs it too, or take it out of the route\'s `config.assets.exclude`.'
  )
  throw location === undefined ? error : locate(error, location)
}
