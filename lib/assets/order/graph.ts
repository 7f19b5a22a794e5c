// Turns the blocks of a request into distinct entries, each linked to what it needs.
import { fault } from '../../support/errors.js'
import { locate, type TagLocation } from '../../template/parse/source.js'
import { BODY, STYLES, type AssetBlock, type Placeholder } from '../declare/declaration.js'
import type { Item, Kind } from '../declare/item.js'
import type { Libraries, Library } from '../declare/libraries.js'
import type { RouteAssets } from '../declare/route.js'

/** An item on its way into the page. One with no item stands for all the scripts, or all the styles, of a library. */
export class OrderedAsset {
  placeholder: Placeholder = BODY
  /** The highest priority that a block asked for. */
  asked = -Infinity
  /** The priority that the route gave in its place. */
  override: number | undefined = undefined
  /** The priority that counts: one of those, or that of a dependent. */
  priority = -Infinity
  /** It is declared in the file that holds its placeholder, or needed from there. */
  inLayout = false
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

export class Graph {
  readonly entries = new Map<string | object, OrderedAsset>()
  readonly #groups = { scripts: new Map<string, OrderedAsset>(), styles: new Map<string, OrderedAsset>() }
  readonly #onceKeys = new Set<string>()
  readonly #excluded = new Set<string>()
  #sequence = 0

  /** `isLayout` tells whether a location lies in the file that holds the placeholder of a placeholder. */
  constructor (
    private readonly libraries: Libraries,
    private readonly route: RouteAssets | undefined,
    private readonly isLayout: (location: TagLocation | undefined, placeholder: Placeholder) => boolean
  ) {
    for (const name of route?.exclude ?? []) {
      this.#excluded.add(name)
      if (libraries.has(name)) for (const { url } of filesOf(libraries.get(name))) this.#excluded.add(url!)
    }
  }

  add (block: AssetBlock): void {
    const { placeholder, needs, once, repeat } = block.options
    if (once !== undefined) {
      const key = `${placeholder === STYLES}:${once}`
      if (this.#onceKeys.has(key)) return
      this.#onceKeys.add(key)
    }
    const items = this.#excluded.size === 0 ? block.items : block.items.filter(({ url }) => !this.#excluded.has(url!))
    if (items.length === 0 && block.items.length > 0) return
    const groups = needs.flatMap(name => placeholder === STYLES ? [this.#group(name, 'styles')] : [this.#group(name, 'styles'), this.#group(name, 'scripts')])
    for (const group of groups) {
      if (items.length > 0) refuseExcluded(group, items[0]!.url ?? 'Inline code', block.location)
      this.#ask(group, block, items.length > 0 ? 0 : block.options.priority)
    }
    for (const item of items) {
      const entry = this.#entry(item, repeat && item.url === undefined)
      this.#ask(entry, block, block.options.priority)
      // A block may list a file of a library that it needs. That file does not need itself.
      for (const group of groups) if (entry.library === undefined || !reaches(group, entry)) entry.needs.add(group)
    }
  }

  /** All entries, with those that stand for libraries. */
  finish (): OrderedAsset[] {
    const priorities = this.route?.priorities
    for (const [name, priority] of Object.entries(priorities ?? {})) {
      if (!this.libraries.has(name)) continue
      for (const { key } of filesOf(this.libraries.get(name))) {
        const entry = this.entries.get(key)
        if (entry !== undefined) entry.override = priority
      }
      for (const groups of Object.values(this.#groups)) if (groups.has(name)) groups.get(name)!.override = priority
    }
    for (const entry of this.entries.values()) {
      const url = entry.item!.url
      if (url !== undefined && priorities !== undefined && Object.hasOwn(priorities, url)) entry.override = priorities[url]
    }
    return [...this.entries.values(), ...this.#groups.scripts.values(), ...this.#groups.styles.values()]
  }

  #ask (entry: OrderedAsset, block: AssetBlock, priority: number): void {
    const placeholder = entry.placeholder = Math.min(entry.placeholder, block.options.placeholder) as Placeholder
    const inLayout = this.isLayout(block.location, placeholder)
    if (entry.sequence === Infinity || (inLayout && !entry.inLayout)) entry.sequence = this.#sequence++
    entry.inLayout ||= inLayout
    entry.asked = Math.max(entry.asked, priority)
    if (entry.askedBy.at(-1) !== block) entry.askedBy.push(block)
  }

  #entry (item: Item, repeat = false): OrderedAsset {
    let entry = repeat ? undefined : this.entries.get(item.key)
    if (entry === undefined) this.entries.set(repeat ? {} : item.key, entry = new OrderedAsset(item))
    else entry.item = entry.item!.joinedWith(item)
    return entry
  }

  #group (name: string, kind: Kind): OrderedAsset {
    let group = this.#groups[kind].get(name)
    if (group !== undefined) return group
    const library = this.libraries.get(name)
    this.#groups[kind].set(name, group = new OrderedAsset(undefined))
    group.library = library
    if (kind === 'styles') group.placeholder = STYLES
    const files = library[kind].filter(({ url }) => !this.#excluded.has(url!))
    group.excluded = this.#excluded.has(name) ? name : library[kind].find(file => !files.includes(file))?.url
    if (this.#excluded.has(name)) return group
    const below = library.needs.map(needed => this.#group(needed, kind))
    for (const needed of below) {
      refuseExcluded(needed, `The library "${name}"`, undefined)
      needed.asked = Math.max(needed.asked, 0)
      group.needs.add(needed)
    }
    let previous: OrderedAsset | undefined
    for (const file of files) {
      const entry = this.#entry(file)
      if (kind === 'styles') entry.placeholder = STYLES
      for (const needed of below) if (!reaches(needed, entry)) entry.needs.add(needed)
      if (previous !== undefined && !reaches(previous, entry)) entry.after.add(previous)
      entry.library ??= library
      group.needs.add(previous = entry)
    }
    return group
  }
}

function filesOf ({ scripts, styles }: Library): Item[] {
  return [...scripts, ...styles]
}

function reaches (from: OrderedAsset, target: OrderedAsset): boolean {
  const seen = new Set([from])
  for (const entry of seen) {
    if (entry === target) return true
    for (const next of [...entry.needs, ...entry.after]) seen.add(next)
  }
  return false
}

function refuseExcluded (group: OrderedAsset, dependent: string, location: TagLocation | undefined): void {
  if (group.excluded === undefined) return
  const error = fault('FST_TH_EXCLUDED_NEED', `${dependent} needs the library "${group.library!.name}", and the route excludes "${group.excluded}".`,
    'Exclude what needs it too, or take it out of the route\'s `config.assets.exclude`.')
  throw location === undefined ? error : locate(error, location)
}
