// What stands in a render's text for a placeholder, a stack, or an item in its block.
import type { Attributes } from '../../html/attributes.js'
import type { Call, TagLocation } from '../../template/parse/source.js'
import type { Marker, Piece } from '../../template/render/markers.js'
import type { Placeholder } from './declaration.js'

export class PlaceholderMarker implements Marker {
  constructor (readonly location: TagLocation, readonly chain: Call | undefined, readonly placeholder: Placeholder) {}
}

export class StackMarker implements Marker {
  /** What it shows when nothing was pushed. */
  fallback: () => Piece[] = () => []

  constructor (readonly location: TagLocation, readonly chain: Call | undefined, readonly name: string, readonly required: boolean) {}
}

export class ItemMarker implements Marker {
  constructor (readonly location: TagLocation, readonly chain: Call | undefined, readonly attrs: Attributes, readonly text: string) {}
}
