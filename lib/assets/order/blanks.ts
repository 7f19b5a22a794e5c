// Stand-ins for inline code that is made from data, so that pages which differ only in that code share a plan.
import { AssetBlock } from '../declare/declaration.js'
import { Item } from '../declare/item.js'
import type { OrderedAsset } from './graph.js'

/** No other key starts so. The rest is the place of the code among all that the page computed. */
const PREFIX = '#'

export function withStandIns (blocks: readonly AssetBlock[]): AssetBlock[] {
  let count = 0
  const standIn = (item: Item): Item => item.url === undefined ? new Item(item.element, item.attrs.only('type', 'async'), '', PREFIX + count++) : item
  return blocks.map(block => block.constant ? block : new AssetBlock(block.options, block.items.map(standIn), block.location))
}

export function isStandIn ({ item }: OrderedAsset): boolean {
  return item!.key.startsWith(PREFIX)
}

/** The page's own item for a stand-in, with the timing that the plan gave that. */
export function filledItem ({ item }: OrderedAsset, computed: readonly Item[]): Item {
  const own = computed[Number(item!.key.slice(PREFIX.length))]!
  return item!.timing === undefined ? own : own.withTiming(item!.timing)
}
