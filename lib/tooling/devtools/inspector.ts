// Keeps, for the latest pages, each asset with who asked for it and why it stands where it does.
import type { FastifyReply } from 'fastify'
import type { Pages } from '../../reply/pages.js'
import { BODY, HEAD, STYLES, type AssetBlock } from '../../assets/declare/declaration.js'
import { ASYNC, DEFERRED, type Item } from '../../assets/declare/item.js'
import type { RouteAssets } from '../../assets/declare/route.js'
import type { OrderedAsset } from '../../assets/order/graph.js'
import { describeLocation } from '../../support/errors.js'

interface Asker {
  /** `file:line:column`, or the code that asked. */
  place: string
  /** The library that it named, if it did not name the file. */
  library?: string | undefined
}

interface InspectedItem {
  label: string
  kind: string
  priority: number
  html: string
  askers: Asker[]
  reasons: string[]
}

/** Plain text only, so that keeping it keeps no request. */
export interface InspectedPage {
  id: number
  method: string
  url: string
  status: number
  time: string
  size: number
  placeholders: Array<{ title: string, placeholder: string, items: InspectedItem[], more: number }>
  excluded: string[]
  warnings: string[]
}

const KEPT_PAGES = 25
const KEPT_ITEMS = 500
const KEPT_ASKERS = 10
const KEPT_TEXT = 2000
const NAMED_DEPENDENTS = 3
const PLACEHOLDERS = [
  [STYLES, 'Styles', '<styles render />'],
  [HEAD, 'Scripts in the head', '<scripts render at="head" />'],
  [BODY, 'Scripts in the body', '<scripts render />']
] as const

export class Inspector {
  /** The latest first. */
  readonly pages: InspectedPage[] = []
  #count = 0

  record ({ request, statusCode }: FastifyReply, rendered: Pages, route: RouteAssets | undefined): void {
    const { placeholders, groups, size } = rendered.collector.plan()
    const explainer = new Explainer([...placeholders.flat(), ...groups], route)
    this.pages.unshift({
      id: ++this.#count,
      method: request.method,
      url: request.url,
      status: statusCode,
      time: new Date().toTimeString().slice(0, 8),
      size,
      placeholders: PLACEHOLDERS.map(([placeholder, title, written]) => {
        const entries = placeholders[placeholder].slice(0, KEPT_ITEMS)
        const printed = rendered.collector.printer.each(entries)
        const items = entries.map((entry, index) => explainer.describe(entry, entries[index - 1], printed[index]!))
        return { title, placeholder: written, items, more: placeholders[placeholder].length - items.length }
      }),
      excluded: route?.exclude ?? [],
      warnings: rendered.warnings()
    })
    this.pages.splice(KEPT_PAGES)
  }
}

class Explainer {
  /** For each entry, those that need it or follow it in a library. */
  readonly #dependents = new Map<OrderedAsset, OrderedAsset[]>()

  constructor (entries: OrderedAsset[], private readonly route: RouteAssets | undefined) {
    for (const entry of entries) {
      for (const needed of [...entry.needs, ...entry.after]) (this.#dependents.get(needed) ?? this.#dependents.set(needed, []).get(needed)!).push(entry)
    }
  }

  describe (entry: OrderedAsset, previous: OrderedAsset | undefined, html: string): InspectedItem {
    const item = entry.item!
    const above = this.#above(entry)
    const askers = [entry, ...above.filter(({ item }) => item === undefined)].flatMap(asked =>
      asked.askedBy.map(block => ({ place: this.#placeOf(block), library: asked === entry ? undefined : asked.library!.name })))
    return {
      label: labelOf(item),
      kind: kindOf(item),
      priority: entry.priority,
      html: cut(html, KEPT_TEXT),
      askers: [...new Map(askers.map(asker => [`${asker.place} ${asker.library}`, asker])).values()].slice(0, KEPT_ASKERS),
      reasons: [...ownReasons(entry, above), ...previous === undefined ? [] : [this.#whyAfter(entry, previous)]]
    }
  }

  /** All that waits for an entry, the nearest first. */
  #above (entry: OrderedAsset): OrderedAsset[] {
    const found = new Set([entry])
    for (const next of found) for (const dependent of this.#dependents.get(next) ?? []) found.add(dependent)
    return [...found].slice(1)
  }

  /** The first of the rules of order that tells two neighbours apart. */
  #whyAfter (entry: OrderedAsset, previous: OrderedAsset): string {
    const after = `After ${nameOf(previous)}`
    if (entry.after.has(previous)) return `${after}, which its library lists first.`
    if (this.#above(previous).includes(entry)) return `${after}, which it needs.`
    if (entry.item!.runsLast && !previous.item!.runsLast) return `${after}, since client code runs after all other scripts.`
    if (previous.priority > entry.priority) return `${after}, whose priority of ${previous.priority} is higher.`
    if (previous.inLayout && !entry.inLayout) return `${after}, which the layout asked for.`
    return `${after}, which was asked for first.`
  }

  #placeOf ({ location, options }: AssetBlock): string {
    if (location !== undefined) return describeLocation(location)
    return options.needs === this.route?.needs ? 'the route\'s config.assets' : 'request.assets'
  }
}

function ownReasons (entry: OrderedAsset, above: OrderedAsset[]): string[] {
  const { priority, override, placeholder, askedBy, library } = entry
  const item = entry.item!
  const reasons: string[] = []
  const dependents = above.filter(other => other.item !== undefined && (library === undefined || other.library !== library))
  const others = dependents.length > NAMED_DEPENDENTS ? ` and ${dependents.length - NAMED_DEPENDENTS} more` : ''
  if (dependents.length > 0) reasons.push(`Needed by ${dependents.slice(0, NAMED_DEPENDENTS).map(nameOf).join(', ')}${others}.`)
  const followed = dependents.some(other => other.placeholder === HEAD) && !askedBy.some(({ options }) => options.placeholder === HEAD)
  if (placeholder === HEAD) reasons.push(followed ? 'Moved to the head with what needs it.' : 'Asked for with `at="head"`.')
  if (priority > (override ?? entry.asked)) reasons.push(`Raised to priority ${priority} by what needs it.`)
  else if (override !== undefined) reasons.push(`The route sets its priority to ${override}.`)
  else if (priority !== 0) reasons.push(`Asked for with priority ${priority}.`)
  if (entry.inLayout) reasons.push('Asked for by the layout, which goes first at equal priority.')
  const declared = [...library?.scripts ?? [], ...askedBy.flatMap(({ items }) => items)].find(({ key }) => key === item.key)
  if (declared !== undefined && declared.timing !== item.timing) reasons.push(`Declared ${timingOf(declared)} and printed ${timingOf(item)}, so that it runs in time.`)
  return reasons
}

function timingOf ({ timing }: Item): string {
  return timing === ASYNC ? '`async`' : timing === DEFERRED ? '`defer`' : 'as a plain script'
}

function labelOf ({ url, text }: Item): string {
  return url ?? cut(text.trim().replace(/\s+/g, ' '), 60)
}

/** What a sentence calls an entry. */
function nameOf ({ item, askedBy }: OrderedAsset): string {
  const location = askedBy[0]?.location
  return item!.url === undefined ? `the ${kindOf(item!)}${location === undefined ? '' : ` at \`${describeLocation(location)}\``}` : `\`${item!.url}\``
}

function kindOf ({ element, url, isModule }: Item): string {
  if (element === '') return 'markup'
  return `${url === undefined ? 'inline ' : ''}${isModule ? 'module' : element}`
}

function cut (text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}
