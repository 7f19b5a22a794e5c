// Puts assets in the order of the page: needs first, then priority, then the layouts', then as declared.
import type { OrderedAsset } from './graph.js'
import { withImportMapFirst } from './import-maps.js'
import { keepTiming } from './timing.js'

/** Gives the assets that have an item, in order, with their final placeholder, priority and timing. */
export function order (assets: OrderedAsset[]): OrderedAsset[] {
  const needsFirst = withNeedsFirst(assets)
  for (const asset of needsFirst.toReversed()) passDown(asset)
  keepTiming(needsFirst)

  const ranked = assets.filter(hasItem).sort(byRank)
  return withImportMapFirst(withNeedsFirst(ranked).filter(hasItem))
}

function hasItem ({ item }: OrderedAsset): boolean {
  return item !== undefined
}

function runsLast ({ item }: OrderedAsset): boolean {
  return item?.runsLast === true
}

function comesFirst ({ item }: OrderedAsset): boolean {
  return item?.comesFirst === true
}

function byRank (a: OrderedAsset, b: OrderedAsset): number {
  // Two infinite values give NaN, which counts as a tie.
  return a.placeholder - b.placeholder ||
    Number(comesFirst(b)) - Number(comesFirst(a)) ||
    Number(runsLast(a)) - Number(runsLast(b)) ||
    b.priority - a.priority ||
    b.layoutLevel - a.layoutLevel ||
    a.sequence - b.sequence ||
    0
}

function withNeedsFirst (assets: OrderedAsset[]): OrderedAsset[] {
  const seen = new Set<OrderedAsset>()
  const result: OrderedAsset[] = []

  function visit (asset: OrderedAsset): void {
    if (seen.has(asset)) return
    seen.add(asset)

    if (asset.needs.size + asset.after.size > 0) {
      const earlier = [...asset.after, ...asset.needs]
      earlier.sort(byRank).forEach(visit)
    }
    result.push(asset)
  }

  assets.forEach(visit)
  return result
}

/** What is needed ranks at least as high as its dependent. */
function passDown (asset: OrderedAsset): void {
  const wanted = asset.override ?? asset.asked

  if (hasItem(asset)) {
    asset.priority = Math.max(asset.priority, wanted)
  } else {
    // A library is no dependent of its files. What was asked for it is asked for them,
    // and the route can replace that for each.
    for (const file of asset.needs) file.asked = Math.max(file.asked, wanted)
  }

  for (const needed of asset.needs) raise(needed, asset)
  for (const needed of asset.after) raise(needed, asset)
}

function raise (needed: OrderedAsset, dependent: OrderedAsset): void {
  if (dependent.placeholder < needed.placeholder) needed.placeholder = dependent.placeholder
  if (isDeclaredBefore(dependent, needed)) needed.sequence = dependent.sequence

  needed.layoutLevel = Math.max(needed.layoutLevel, dependent.layoutLevel)
  needed.priority = Math.max(needed.priority, dependent.priority)
}

/** What a layout declares counts as earlier than all that lies inside it. */
function isDeclaredBefore (a: OrderedAsset, b: OrderedAsset): boolean {
  if (a.layoutLevel !== b.layoutLevel) return a.layoutLevel > b.layoutLevel
  return a.sequence < b.sequence
}
