// Changes `async` and `defer` so that needed code has run when its dependent runs.
import { fault } from '../../support/errors.js'
import { locate } from '../../template/parse/source.js'
import { ASYNC, BLOCKING, DEFERRED, type Timing } from '../declare/item.js'
import type { OrderedAsset } from './graph.js'

/** In `needsFirst`, each asset comes after all that it needs. */
export function keepTiming (needsFirst: OrderedAsset[]): void {
  deferWhatNeedsModules(needsFirst)
  hurryWhatIsNeeded(needsFirst)
}

/** A module never runs before the document is parsed, so neither can what needs it. */
function deferWhatNeedsModules (needsFirst: OrderedAsset[]): void {
  const late = new Set<OrderedAsset>()

  for (const asset of needsFirst) {
    const mustWait = prerequisites(asset).some(needed => late.has(needed))
    if (mustWait) defer(asset)
    if (mustWait || asset.item?.isModule) late.add(asset)
  }
}

function defer (asset: OrderedAsset): void {
  const { item } = asset
  if (item?.timing === undefined) return

  if (item.url !== undefined || item.isModule) {
    asset.item = item.withTiming(DEFERRED)
    return
  }

  const error = fault(
    'FST_TH_MODULE_NEED',
    'This inline script needs a library with a module, which would run after it.',
    'Give the script type="module".'
  )
  const location = asset.askedBy[0]?.location
  throw location === undefined ? error : locate(error, location)
}

/** Makes each script run no later than those that need it. */
function hurryWhatIsNeeded (needsFirst: OrderedAsset[]): void {
  const latest = new Map<OrderedAsset, Timing>()

  for (const asset of needsFirst.toReversed()) {
    let limit = latest.get(asset) ?? ASYNC

    if (asset.item?.timing !== undefined) {
      if (asset.item.timing > limit) asset.item = asset.item.withTiming(limit)

      // An async script may run before a deferred one.
      limit = asset.item.timing === DEFERRED ? DEFERRED : BLOCKING
    }

    for (const needed of prerequisites(asset)) {
      const known = latest.get(needed) ?? ASYNC
      if (limit < known) latest.set(needed, limit)
    }
  }
}

/** A library's async file does not wait for the file before it. */
function prerequisites ({ item, needs, after }: OrderedAsset): OrderedAsset[] {
  return item?.timing === ASYNC ? [...needs] : [...needs, ...after]
}
