// What the inspector calls an asset.
import { ASYNC, DEFERRED, type Item } from '../../assets/declare/item.js'
import type { OrderedAsset } from '../../assets/order/graph.js'
import { describeLocation } from '../../support/errors.js'

const LABEL_LENGTH = 60

/** What a row of the table calls it. */
export function labelOf ({ url, text }: Item): string {
  return url ?? cut(text.trim().replace(/\s+/g, ' '), LABEL_LENGTH)
}

/** What a sentence calls it. */
export function nameOf (asset: OrderedAsset): string {
  const item = itemOf(asset)
  if (item.url !== undefined) return `\`${item.url}\``

  const location = asset.askedBy[0]?.location
  const where = location === undefined ? '' : ` at \`${describeLocation(location)}\``
  return `the ${kindOf(item)}${where}`
}

export function kindOf ({ element, url, isModule }: Item): string {
  if (element === '') return 'markup'

  const kind = isModule ? 'module' : element
  return url === undefined ? `inline ${kind}` : kind
}

export function timingOf ({ timing }: Item): string {
  if (timing === ASYNC) return '`async`'
  return timing === DEFERRED ? '`defer`' : 'as a plain script'
}

/** Each asset that is printed has an item. Only one that stands for a whole library has none. */
export function itemOf ({ item }: OrderedAsset): Item {
  return item!
}

export function cut (text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}
