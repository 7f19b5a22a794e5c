// Blanks in place of inline code that is made from data, so that pages which differ only in that code share a plan.
import { AssetBlock } from '../declare/declaration.js'
import { Item } from '../declare/item.js'

/** Starts the key of a blank, and no other. The rest is the index of the code among all that the page computed. */
const PREFIX = '#'

/** The same blocks, with a blank for each piece of computed inline code. */
export function withBlanks (blocks: readonly AssetBlock[]): AssetBlock[] {
  let count = 0

  function blankFor (item: Item): Item {
    if (item.url !== undefined) return item

    const key = PREFIX + count
    count++
    return new Item(item.element, item.attrs.only('type', 'async'), '', key)
  }

  return blocks.map(block => {
    if (block.constant) return block
    return new AssetBlock(block.options, block.items.map(blankFor), block.location)
  })
}

export function isBlank (item: Item): boolean {
  return item.key.startsWith(PREFIX)
}

/** The page's own item for a blank, with the timing that the plan gave the blank. */
export function fillBlank (blank: Item, computed: readonly Item[]): Item {
  const index = Number(blank.key.slice(PREFIX.length))
  const own = computed[index]!
  return blank.timing === undefined ? own : own.withTiming(blank.timing)
}
