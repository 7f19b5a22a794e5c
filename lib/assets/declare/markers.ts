// What stands in a render's text for a placeholder, a stack, or an item in its block.
import type { Attributes } from '../../html/attributes.js'
import type { Call, TagLocation } from '../../template/parse/source.js'
import type { Marker, Piece } from '../../template/render/holes.js'
import { piecesWithText, type TextChange } from '../../template/render/rendered.js'
import type { Placeholder } from './declaration.js'

export class PlaceholderMarker implements Marker {
  constructor (readonly location: TagLocation, readonly chain: Call | undefined, readonly placeholder: Placeholder) {}
}

export class StackMarker implements Marker {
  constructor (
    readonly location: TagLocation,
    readonly chain: Call | undefined,
    readonly name: string,
    readonly required: boolean,
    /** What it shows when nothing was pushed. */
    readonly fallback: readonly Piece[] = [],
    /** It is the content of a `th-stack` element, to which fragments can add. */
    readonly isLive = false
  ) {}

  withText (change: TextChange): StackMarker {
    const fallback = piecesWithText(this.fallback, change)
    return new StackMarker(this.location, this.chain, change(this.name), this.required, fallback, this.isLive)
  }
}

export class ItemMarker implements Marker {
  constructor (
    readonly location: TagLocation,
    readonly chain: Call | undefined,
    readonly attrs: Attributes,
    readonly text: string
  ) {}
}
