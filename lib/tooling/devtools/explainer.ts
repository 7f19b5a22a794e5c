// Says of each asset of a page who asked for it, and why it stands where it does.
import { HEAD, type AssetBlock } from '../../assets/declare/declaration.js'
import type { RouteAssets } from '../../assets/declare/route.js'
import type { OrderedAsset } from '../../assets/order/graph.js'
import { componentsUsedBy } from '../../assets/order/wrappers.js'
import { describeLocation } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { itemOf, nameOf, timingOf } from './asset-names.js'

export interface Asker {
  /** `file:line:column`, or the code that asked. */
  place: string
  /** The library that it named, if it did not name the file. */
  library?: string | undefined
}

const NAMED_DEPENDENTS = 3

export class Explainer {
  /** For each asset, those that need it or follow it in a library. */
  readonly #dependents = new Map<OrderedAsset, OrderedAsset[]>()

  constructor (assets: OrderedAsset[], private readonly route: RouteAssets | undefined) {
    for (const asset of assets) {
      for (const needed of [...asset.needs, ...asset.after]) getOrMake(this.#dependents, needed, () => []).push(asset)
    }
  }

  /** Who asked for the asset, or for a library that brings it. Each is listed once. */
  askers (asset: OrderedAsset): Asker[] {
    const libraries = this.#waitingFor(asset).filter(({ item }) => item === undefined)
    const askers = new Map<string, Asker>()

    for (const asked of [asset, ...libraries]) {
      const library = asked === asset ? undefined : asked.library?.name
      for (const block of asked.askedBy) {
        const place = this.#placeOf(block)
        askers.set(`${place} ${library}`, { place, library })
      }
    }
    return [...askers.values()]
  }

  /** `previous` is the asset that is printed just before it. */
  reasons (asset: OrderedAsset, previous: OrderedAsset | undefined): string[] {
    const dependents = this.#waitingFor(asset).filter(other => {
      const isInSameLibrary = asset.library !== undefined && other.library === asset.library
      return other.item !== undefined && !isInSameLibrary
    })

    const reasons = [
      whyNeeded(dependents),
      whyInHead(asset, dependents),
      whyPriority(asset),
      asset.layoutLevel > 0 ? 'Asked for by the layout, which goes first at equal priority.' : undefined,
      whyTiming(asset),
      previous && this.#whyAfter(asset, previous)
    ]
    return reasons.filter(reason => reason !== undefined)
  }

  /** All that waits for an asset, the nearest first. */
  #waitingFor (asset: OrderedAsset): OrderedAsset[] {
    const found = new Set([asset])
    for (const next of found) {
      for (const dependent of this.#dependents.get(next) ?? []) found.add(dependent)
    }
    return [...found].slice(1)
  }

  /** The first of the rules of order that tells two neighbours apart. */
  #whyAfter (asset: OrderedAsset, previous: OrderedAsset): string {
    const after = `After ${nameOf(previous)}`
    const startsClientCode = itemOf(asset).runsLast && !itemOf(previous).runsLast

    if (asset.after.has(previous)) return `${after}, which its library lists first.`
    if (this.#waitingFor(previous).includes(asset)) return `${after}, which it needs.`
    if (itemOf(previous).isImportMap) return `${after}, since an import map comes first.`
    if (itemOf(previous).comesFirst) return `${after}, whose cascade layer must be the lowest.`
    if (startsClientCode) return `${after}, since client code runs after all other scripts.`
    if (previous.priority > asset.priority) return `${after}, whose priority of ${previous.priority} is higher.`
    if (previous.layoutLevel > asset.layoutLevel) return `${after}, which the layout asked for.`
    if (isUsedBy(previous, asset)) return `${after}, which belongs to a component that this one uses.`
    return `${after}, which was asked for first.`
  }

  #placeOf ({ location, options }: AssetBlock): string {
    if (location !== undefined) return describeLocation(location)
    return options.needs === this.route?.needs ? 'the route\'s config.assets' : 'request.assets'
  }
}

function whyNeeded (dependents: OrderedAsset[]): string | undefined {
  if (dependents.length === 0) return undefined

  const names = dependents.slice(0, NAMED_DEPENDENTS).map(nameOf).join(', ')
  const others = dependents.length - NAMED_DEPENDENTS
  return others > 0 ? `Needed by ${names} and ${others} more.` : `Needed by ${names}.`
}

function whyInHead ({ placeholder, askedBy }: OrderedAsset, dependents: OrderedAsset[]): string | undefined {
  if (placeholder !== HEAD) return undefined

  const isNeededThere = dependents.some(other => other.placeholder === HEAD)
  const wasAskedThere = askedBy.some(({ options }) => options.placeholder === HEAD)
  return isNeededThere && !wasAskedThere ? 'Moved to the head with what needs it.' : 'Asked for with `at="head"`.'
}

function whyPriority ({ priority, override, asked }: OrderedAsset): string | undefined {
  if (priority > (override ?? asked)) return `Raised to priority ${priority} by what needs it.`
  if (override !== undefined) return `The route sets its priority to ${override}.`
  return priority === 0 ? undefined : `Asked for with priority ${priority}.`
}

function whyTiming (asset: OrderedAsset): string | undefined {
  const printed = itemOf(asset)
  const declarations = [...asset.library?.scripts ?? [], ...asset.askedBy.flatMap(({ items }) => items)]
  const declared = declarations.find(({ key }) => key === printed.key)

  if (declared === undefined || declared.timing === printed.timing) return undefined
  return `Declared ${timingOf(declared)} and printed ${timingOf(printed)}, so that it runs in time.`
}

function isUsedBy (inner: OrderedAsset, { askedBy, item }: OrderedAsset): boolean {
  const user = askedBy[0]?.location?.source
  const used = user === undefined || item?.element === 'script' ? [] : componentsUsedBy.get(user)?.() ?? []
  return used.some(({ path }) => path === inner.askedBy[0]?.location?.source.path)
}
