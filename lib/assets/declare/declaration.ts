// What templates and code ask the collector for.
import { Attributes } from '../../html/attributes.js'
import { isRecord } from '../../support/checks.js'
import type { Call, TagLocation } from '../../template/parse/source.js'
import type { Piece } from '../../template/render/holes.js'
import { piecesWithText, type Declared, type TextChange } from '../../template/render/rendered.js'
import { isText, withSafetyOf } from '../../template/render/text.js'
import { Item } from './item.js'

/** The three placeholders, in the order of a page. */
export const STYLES = 0
export const HEAD = 1
export const BODY = 2
export type Placeholder = typeof STYLES | typeof HEAD | typeof BODY

export const PLACEHOLDERS: readonly Placeholder[] = [STYLES, HEAD, BODY]

/** How the items of a block are to be placed. */
export interface BlockOptions {
  readonly placeholder: Placeholder
  readonly priority: number
  readonly needs: readonly string[]
  /** Only the first block with this key counts. */
  readonly once: string | undefined
  /** Inline code is kept even when the page has the same already. */
  readonly repeat: boolean
}

/** A `<scripts>` or `<styles>` block, or a call that does the same. */
export class AssetBlock implements Declared {
  constructor (
    readonly options: BlockOptions,
    readonly items: readonly Item[],
    /** Undefined for a route's `needs` and for `request.assets`. */
    readonly location: TagLocation | undefined,
    /** This very object is declared by many renders, so an order that was worked out for it can be kept. */
    readonly constant = false
  ) {}

  withText (change: TextChange): AssetBlock {
    if (this.constant) return this

    const { once } = this.options
    const options = once === undefined ? this.options : { ...this.options, once: change(once) }
    return new AssetBlock(options, this.items.map(item => itemWithText(item, change)), this.location)
  }
}

export interface PushOptions {
  readonly stack: string
  readonly priority: number
  /** A key, or true for "once for the same text". */
  readonly once: string | boolean
}

/** A `<push>`, or a call that does the same. */
export class Push implements Declared {
  constructor (
    readonly options: PushOptions,
    /** The text, cut at the stacks and placeholders in it. */
    readonly pieces: readonly Piece[],
    /** What the content declared. It counts only if this push is kept. */
    readonly inner: readonly Declaration[] = [],
    readonly location?: TagLocation,
    readonly chain?: Call
  ) {}

  withText (change: TextChange): Push {
    const { stack, priority, once } = this.options
    const options = { stack: change(stack), priority, once: typeof once === 'string' ? change(once) : once }
    const inner = this.inner.map(declaration => declaration.withText(change))
    return new Push(options, piecesWithText(this.pieces, change), inner, this.location, this.chain)
  }
}

export type Declaration = AssetBlock | Push

/** A render does not know what its tags declare, but only the tags of this folder declare anything. */
export function asDeclarations (declared: readonly Declared[]): readonly Declaration[] {
  return declared as readonly Declaration[]
}

function itemWithText (item: Item, change: TextChange): Item {
  if (change(item.html) === item.html) return item
  if (item.element === '') return Item.markup(change(item.text), change(item.key))

  const attributes = Attributes.list(item.attrs).map(each => ({ ...each, value: valueWithText(each.value, change) }))
  return new Item(item.element, new Attributes(attributes), change(item.text))
}

function valueWithText (value: unknown, change: TextChange): unknown {
  if (isText(value)) return withSafetyOf(value, change(value.toString()))
  // A list or a dict prints as classes, as a style or as JSON.
  return Array.isArray(value) || isRecord(value) ? JSON.parse(change(JSON.stringify(value))) : value
}
