// What stands in a render's text for a placeholder, a stack, or an item in its block.
import type { Attributes } from '../html/attributes.js'
import type { Mark, Part } from '../template/markers.js'
import type { Call, Site } from '../template/source.js'
import type { Spot } from './declaration.js'

export class Placeholder implements Mark {
  constructor (readonly site: Site, readonly chain: Call | undefined, readonly spot: Spot) {}
}

export class StackMark implements Mark {
  /** What it shows when nothing was pushed. */
  fallback: () => Part[] = () => []

  constructor (readonly site: Site, readonly chain: Call | undefined, readonly name: string, readonly required: boolean) {}
}

export class ItemMark implements Mark {
  constructor (readonly site: Site, readonly chain: Call | undefined, readonly attrs: Attributes, readonly text: string) {}
}
