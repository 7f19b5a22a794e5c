// Makes the items of a `<scripts>` or `<styles>` block from what stands in it.
import { createHash } from 'node:crypto'
import { fault } from '../../support/errors.js'
import { locate, type TagLocation } from '../../template/parse/source.js'
import type { Marker, Piece } from '../../template/render/holes.js'
import { Pending, type Reader } from '../../template/render/rendered.js'
import { AssetBlock, type BlockOptions } from './declaration.js'
import { Item } from './item.js'
import { ItemMarker } from './markers.js'

/** An element in a block, or the markup between two. */
export type Content = Item | string

/** A block with computed text. */
export class PendingBlock extends Pending {
  text = ''

  constructor (
    private readonly options: BlockOptions,
    private readonly files: Item[],
    private readonly location: TagLocation
  ) {
    super()
  }

  resolve (reader: Reader): AssetBlock {
    const contents = reader.pieces(this.text).map(piece => contentOf(reader, piece))
    return new AssetBlock(this.options, itemsOf([...this.files, ...contents]), this.location)
  }
}

/**
 * The items of a block, with the markup between them as items too. Such markup may be half of something,
 * a wrapper's end tag say, so it prints once for the same block and not once for the same text.
 */
export function itemsOf (contents: Content[]): Item[] {
  if (contents.every(isItem)) return contents

  const kept = withMarkupJoined(contents).map(trimmed).filter(content => content !== '')
  if (kept.every(isItem)) return kept

  const whole = kept.map(content => isItem(content) ? content.key : content).join('\0')
  const hash = createHash('sha256').update(whole).digest('base64')
  return kept.map((content, index) => isItem(content) ? content : Item.markup(content, `markup ${index} ${hash}`))
}

function contentOf (reader: Reader, piece: Piece): Content {
  if (typeof piece === 'string') return piece
  if (!(piece instanceof ItemMarker)) throw misplaced(piece)

  let text = ''
  for (const inner of reader.pieces(piece.text)) {
    if (typeof inner !== 'string') throw misplaced(inner)
    text += inner
  }
  return new Item(piece.location.tag, piece.attrs, text)
}

function withMarkupJoined (contents: Content[]): Content[] {
  const joined: Content[] = []
  for (const content of contents) {
    const last = joined.at(-1)
    if (typeof content === 'string' && typeof last === 'string') joined[joined.length - 1] = last + content
    else joined.push(content)
  }
  return joined
}

function trimmed (content: Content): Content {
  return isItem(content) ? content : content.trim()
}

function isItem (content: Content): content is Item {
  return typeof content !== 'string'
}

function misplaced ({ location, chain }: Marker): Error {
  const problem = `<${location.tag}> cannot print inside a block of assets.`
  return locate(fault('FST_TH_DAMAGED_PLACEHOLDER', problem, 'Move it out of the block.'), location, chain)
}
