// Puts entries in the order of the page: needs first, then priority, then the layout's, then as declared.
import { fault } from '../../support/errors.js'
import { locate } from '../../template/parse/source.js'
import type { Placeholder } from '../declare/declaration.js'
import { ASYNC, BLOCKING, DEFERRED, type Timing } from '../declare/item.js'
import type { OrderedAsset } from './graph.js'

/** Gives the entries that have an item, in order, with their final placeholder, priority and timing. */
export function order (entries: OrderedAsset[]): OrderedAsset[] {
  const needsFirst = withNeedsFirst(entries)
  for (const entry of needsFirst.toReversed()) passDown(entry)
  keepTiming(needsFirst)
  return withNeedsFirst(entries.filter(({ item }) => item !== undefined).sort(byRank)).filter(({ item }) => item !== undefined)
}

function byRank (a: OrderedAsset, b: OrderedAsset): number {
  // Two infinite values give NaN, which counts as a tie.
  return a.placeholder - b.placeholder || Number(a.item?.runsLast === true) - Number(b.item?.runsLast === true) ||
    b.priority - a.priority || Number(b.inLayout) - Number(a.inLayout) || a.sequence - b.sequence || 0
}

function withNeedsFirst (entries: OrderedAsset[]): OrderedAsset[] {
  const seen = new Set<OrderedAsset>()
  const result: OrderedAsset[] = []
  const visit = (entry: OrderedAsset): void => {
    if (seen.has(entry)) return
    seen.add(entry)
    if (entry.needs.size + entry.after.size > 0) [...entry.after, ...entry.needs].sort(byRank).forEach(visit)
    result.push(entry)
  }
  entries.forEach(visit)
  return result
}

/** What is needed ranks at least as high as its dependent. */
function passDown (entry: OrderedAsset): void {
  // A library is no dependent of its files: what was asked for it is asked for them, and the route can replace that for each.
  if (entry.item === undefined) for (const file of entry.needs) file.asked = Math.max(file.asked, entry.override ?? entry.asked)
  else entry.priority = Math.max(entry.priority, entry.override ?? entry.asked)
  for (const needed of [...entry.needs, ...entry.after]) {
    needed.placeholder = Math.min(needed.placeholder, entry.placeholder) as Placeholder
    if (entry.inLayout === needed.inLayout ? entry.sequence < needed.sequence : entry.inLayout) needed.sequence = entry.sequence
    needed.inLayout ||= entry.inLayout
    needed.priority = Math.max(needed.priority, entry.priority)
  }
}

/** Changes `async` and `defer` so that needed code has run when its dependent runs. */
function keepTiming (needsFirst: OrderedAsset[]): void {
  const late = new Set<OrderedAsset>()
  for (const entry of needsFirst) {
    if (prerequisites(entry).some(needed => late.has(needed))) {
      late.add(entry)
      if (entry.item?.timing !== undefined) defer(entry)
    }
    if (entry.item?.isModule) late.add(entry)
  }
  const latest = new Map<OrderedAsset, Timing>()
  for (const entry of needsFirst.toReversed()) {
    let limit = latest.get(entry) ?? ASYNC
    if (entry.item?.timing !== undefined) {
      if (entry.item.timing > limit) entry.item = entry.item.withTiming(limit)
      // An async script may run before a deferred one.
      limit = entry.item.timing === DEFERRED ? DEFERRED : BLOCKING
    }
    for (const needed of prerequisites(entry)) latest.set(needed, Math.min(latest.get(needed) ?? ASYNC, limit) as Timing)
  }
}

/** A library's async file does not wait for the file before it. */
function prerequisites ({ item, needs, after }: OrderedAsset): OrderedAsset[] {
  return item?.timing === ASYNC ? [...needs] : [...needs, ...after]
}

/** A module never runs before the document is parsed, so neither can what needs it. */
function defer (entry: OrderedAsset): void {
  const item = entry.item!
  if (item.url !== undefined || item.isModule) {
    entry.item = item.withTiming(DEFERRED)
    return
  }
  const error = fault('FST_TH_MODULE_NEED', 'This inline script needs a library with a module, which would run after it.', 'Give the script type="module".')
  const location = entry.askedBy[0]?.location
  throw location === undefined ? error : locate(error, location)
}
