// What templates and code ask the collector for.
import type { Attributes } from '../../html/attributes.js'
import { readFlag, wrongValue } from '../../html/read.js'
import type { Call, TagLocation } from '../../template/parse/source.js'
import type { Piece } from '../../template/render/markers.js'
import type { Part } from '../../template/render/part.js'
import type { Item, Kind } from './item.js'

/** The three placeholders, in the order of a page. */
export const STYLES = 0
export const HEAD = 1
export const BODY = 2
export type Placeholder = typeof STYLES | typeof HEAD | typeof BODY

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

/** The attributes of `<scripts>` and `<styles>` that are about options. Any other belongs to the file. */
export const BLOCK_ATTRIBUTES = ['priority', 'needs', 'at', 'once', 'repeat']

/** A `<scripts>` or `<styles>` block, or a call that does the same. */
export class AssetBlock {
  constructor (
    readonly options: BlockOptions,
    readonly items: readonly Item[],
    /** Undefined for a route's `needs` and for `request.assets`. */
    readonly location: TagLocation | undefined,
    /** This very object is declared by many renders, so an order that was worked out for it can be kept. */
    readonly constant = false
  ) {}
}

/** A block whose text is complete only when the render has ended. */
export class PendingBlock {
  constructor (readonly resolve: () => AssetBlock) {}
}

export class Push {
  /** The text, cut at the stacks and placeholders in it. Set when the render has ended. */
  parts: Piece[] = []
  /** What the content declared. It counts only if this push is kept. */
  inner: Declaration[] = []

  constructor (
    readonly stack: string,
    readonly priority: number,
    /** A key, or true for "once for the same text". */
    readonly once: string | boolean,
    readonly location: TagLocation | undefined,
    readonly chain?: Call
  ) {}
}

/** A push whose text is complete only when the render has ended. */
export class PendingPush {
  text = ''

  constructor (readonly push: Push, readonly branch: Part) {}
}

export type Declaration = AssetBlock | Push

export function readBlockOptions (kind: Kind, attrs: Attributes): BlockOptions {
  const once = readOnce(attrs)
  const placeholder = readSpot(kind, attrs)
  const needs = readNames(attrs.get('needs'))
  return { placeholder, needs, priority: readPriority(attrs), once: typeof once === 'string' ? once : undefined, repeat: readFlag(attrs, 'repeat') }
}

function readSpot (kind: Kind, attrs: Attributes): Placeholder {
  const at = attrs.has('at') ? String(attrs.get('at')).toLowerCase() : undefined
  if (kind === 'styles' && (at === undefined || at === 'head')) return STYLES
  if (kind === 'scripts' && (at === undefined || at === 'body' || at === 'head')) return at === 'head' ? HEAD : BODY
  throw wrongValue('at', attrs.get('at'), kind === 'styles' ? 'Remove it: styles have one place.' : 'Make it "head" or "body".')
}

export function readPriority (attrs: Attributes): number {
  if (!attrs.has('priority')) return 0
  const value = attrs.get('priority')
  const priority = typeof value === 'string' && /^\s*[-+]?\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value
  if (typeof priority === 'number' && Number.isFinite(priority)) return priority
  throw wrongValue('priority', value, 'Make it a number; a higher one comes first.')
}

export function readOnce (attrs: Attributes): string | boolean {
  if (!attrs.has('once')) return false
  const value = attrs.get('once')
  return value !== 'false' && (value === true || value === '' || value === 'true' || String(value))
}

/** Library names: a list, or text with spaces or commas between them. */
function readNames (value: unknown): string[] {
  if (value === undefined || value === null || value === false) return []
  if (Array.isArray(value)) return value.flatMap(readNames)
  if (typeof value === 'string' || value instanceof String) return value.toString().split(/[\s,]+/).filter(name => name !== '')
  throw wrongValue('needs', value, 'Give the names of libraries.')
}
