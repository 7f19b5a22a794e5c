// `request.assets`, and the `assets` that helpers and `load` are given.
import { toAttributes, type Attributes } from '../../html/attributes.js'
import { toHtml } from '../../html/html.js'
import type { Markup } from '../../html/markup.js'
import { isRecord, show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import type { TagLocation } from '../../template/parse/source.js'
import type { Surroundings, Render } from '../../template/render/render.js'
import type { Collector } from '../collector.js'
import type { OrderedAsset } from '../order/graph.js'
import {
  AssetBlock, BODY, HEAD, PendingPush, BLOCK_ATTRIBUTES, Push, readOnce, readBlockOptions, readPriority, STYLES,
  type BlockOptions, type Placeholder
} from './declaration.js'
import { fileItem, type Kind } from './item.js'
import { notePush } from './stack-tags.js'

/** Where a library, script or style goes. */
export interface PlaceOptions {
  /** A higher one comes first. The default is 0. */
  priority?: number
  /** For scripts: the placeholder that they go to. The default is `'body'`. */
  at?: 'head' | 'body'
}

/** Any key but these is an attribute of the element, such as `defer` or `media`. */
export interface AssetOptions extends PlaceOptions {
  /** Libraries that must come before it. */
  needs?: string | string[]
  [attribute: string]: unknown
}

export interface PushOptions {
  priority?: number
  /** True keeps one push of the same text; a string keeps the first push with that key. */
  once?: boolean | string
}

/** A script or style that a page gets. */
export interface ListedAsset {
  /** The file, as it was declared. Inline code has none. */
  url?: string
  /** The text of inline code. */
  code?: string
  priority: number
  at: 'head' | 'body'
  /** The element as it is printed. */
  html: string
}

export interface AssetList {
  scripts: ListedAsset[]
  styles: ListedAsset[]
}

/** Declares assets from code. Each method does what the tag of the same purpose does in a template. */
export interface Assets {
  script (url: string, options?: AssetOptions): void
  style (url: string, options?: AssetOptions): void
  /** Asks for one library or several. */
  need (libraries: string | string[], options?: PlaceOptions): void
  /** Adds to a stack. A plain string is escaped. */
  push (stack: string, content: string | Markup, options?: PushOptions): void
  /** What the request's code and its finished renders have declared, in the order of the page. */
  list (): AssetList
}

export class RequestAssets implements Assets {
  constructor (protected readonly collector: Collector, protected readonly location?: TagLocation) {}

  script (url: string, options?: AssetOptions): void {
    this.#file('scripts', 'src', url, options)
  }

  style (url: string, options?: AssetOptions): void {
    this.#file('styles', 'href', url, options)
  }

  need (libraries: string | string[], options?: PlaceOptions): void {
    this.add(new AssetBlock(this.#options('scripts', bagOf(options).merge({ needs: libraries })), [], this.location))
  }

  push (stack: string, content: string | Markup, options?: PushOptions): void {
    const attrs = bagOf(options)
    this.addPush(new Push(named(stack, 'The name of a stack'), readPriority(attrs), readOnce(attrs), this.location), toHtml(content))
  }

  list (): AssetList {
    const { placeholders } = this.collector.plan()
    const list = (placeholder: Placeholder): ListedAsset[] => this.collector.printer.each(placeholders[placeholder]).map((html, index) => listed(placeholders[placeholder][index]!, html))
    return { scripts: [...list(HEAD), ...list(BODY)], styles: list(STYLES) }
  }

  protected add (block: AssetBlock): void {
    this.collector.declare(block)
  }

  protected addPush (push: Push, text: string): void {
    push.parts = [text]
    this.collector.declare(push)
  }

  #file (kind: Kind, address: string, url: string, options: unknown): void {
    const attrs = bagOf(options)
    const item = fileItem(kind, attrs.without(BLOCK_ATTRIBUTES, address).merge({ [address]: named(url, 'The URL of an asset') }))
    this.add(new AssetBlock(this.#options(kind, attrs), [item], this.location))
  }

  #options (kind: Kind, attrs: Attributes): BlockOptions {
    return this.collector.system.verified(readBlockOptions(kind, attrs))
  }
}

/** What is declared through this counts at a place in a page, however late the call comes. */
export class PlacedAssets extends RequestAssets {
  constructor (private readonly render: Render, private readonly place: Surroundings, location: TagLocation | undefined) {
    super(render.state.collector, location)
  }

  protected override add (block: AssetBlock): void {
    this.place.branch.declare(block)
  }

  protected override addPush (push: Push, text: string): void {
    const { branch } = this.place
    branch.declare(Object.assign(new PendingPush(push, branch.aside()), { text }))
    notePush(this.render, push.stack)
  }
}

function bagOf (options: unknown): Attributes {
  if (options === undefined || isRecord(options)) return toAttributes(options)
  throw fault('FST_TH_ARGUMENT', `The options are ${show(options)}.`, 'Give an object; to need several libraries, give a list of names first.')
}

function named (value: unknown, what: string): string {
  if (typeof value === 'string' && value !== '') return value
  throw fault('FST_TH_ARGUMENT', `${what} is ${show(value)}.`, 'Give a string that is not empty.')
}

function listed ({ item, priority, placeholder }: OrderedAsset, html: string): ListedAsset {
  const { url, text } = item!
  return { ...url === undefined ? { code: text } : { url }, priority, at: placeholder === BODY ? 'body' : 'head', html }
}
