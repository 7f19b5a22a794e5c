// `request.assets`, and the `assets` that helpers and `load` are given.
import { toAttributes, type Attributes } from '../../html/attributes.js'
import { toHtml } from '../../html/html.js'
import type { Markup } from '../../html/markup.js'
import { isRecord, show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import type { TagLocation } from '../../template/parse/source.js'
import type { Render, Surroundings } from '../../template/render/render.js'
import { AssetBlock, Push, type BlockOptions, type PushOptions } from './declaration.js'
import type { AssetList, RequestCollector } from './host.js'
import { fileItem, type Kind } from './item.js'
import { BLOCK_ATTRIBUTES, readBlockOptions, readPushOptions } from './options.js'
import { stacksOf } from './stacks.js'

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

/** Where a push goes in its stack. */
export interface StackOptions {
  priority?: number
  /** True keeps one push of the same text; a string keeps the first push with that key. */
  once?: boolean | string
}

/** Declares assets from code. Each method does what the tag of the same purpose does in a template. */
export interface Assets {
  script (url: string, options?: AssetOptions): void
  style (url: string, options?: AssetOptions): void
  /** Asks for one library or several. */
  need (libraries: string | string[], options?: PlaceOptions): void
  /** Adds to a stack. A plain string is escaped. */
  push (stack: string, content: string | Markup, options?: StackOptions): void
  /** What the request's code and its finished renders have declared, in the order of the page. */
  list (): AssetList
}

export class RequestAssets implements Assets {
  // Each call of a `load` is given one. With `declare`, a field is written once, and not first set to undefined.
  declare private readonly collector: RequestCollector
  declare protected readonly location: TagLocation | undefined

  constructor (collector: RequestCollector, location?: TagLocation) {
    this.collector = collector
    this.location = location
  }

  script (url: string, options?: AssetOptions): void {
    this.#file('scripts', 'src', url, options)
  }

  style (url: string, options?: AssetOptions): void {
    this.#file('styles', 'href', url, options)
  }

  need (libraries: string | string[], options?: PlaceOptions): void {
    const attrs = bagOf(options).merge({ needs: libraries })
    this.addBlock(new AssetBlock(this.#options('scripts', attrs), [], this.location))
  }

  push (stack: string, content: string | Markup, options?: StackOptions): void {
    const attrs = bagOf(options)
    this.addPush(readPushOptions(named(stack, 'The name of a stack'), attrs), toHtml(content))
  }

  list (): AssetList {
    return this.collector.list()
  }

  protected addBlock (block: AssetBlock): void {
    this.collector.declare(block)
  }

  protected addPush (options: PushOptions, text: string): void {
    this.collector.declare(new Push(options, [text]))
  }

  /** `address` is the attribute that names the file. */
  #file (kind: Kind, address: string, url: string, options: unknown): void {
    const attrs = bagOf(options)
    const own = attrs.without(BLOCK_ATTRIBUTES, address).merge({ [address]: named(url, 'The URL of an asset') })
    this.addBlock(new AssetBlock(this.#options(kind, attrs), [fileItem(kind, own)], this.location))
  }

  #options (kind: Kind, attrs: Attributes): BlockOptions {
    return this.collector.system.verified(readBlockOptions(kind, attrs))
  }
}

/** What is declared through this counts at a place in a page, however late the call comes. */
export class PlacedAssets extends RequestAssets {
  declare private readonly render: Render
  declare private readonly place: Surroundings

  constructor (render: Render, place: Surroundings, location?: TagLocation) {
    super(render.state.collector, location)
    this.render = render
    this.place = place
  }

  protected override addBlock (block: AssetBlock): void {
    this.place.part.declare(block)
  }

  protected override addPush (options: PushOptions, text: string): void {
    stacksOf(this.render, this.place).pushAt(this.place, options, this.location, () => text)
  }
}

function bagOf (options: unknown): Attributes {
  if (options === undefined || isRecord(options)) return toAttributes(options)

  const fix = 'Give an object; to need several libraries, give a list of names first.'
  throw fault('FST_TH_ARGUMENT', `The options are ${show(options)}.`, fix)
}

function named (value: unknown, what: string): string {
  if (typeof value === 'string' && value !== '') return value
  throw fault('FST_TH_ARGUMENT', `${what} is ${show(value)}.`, 'Give a string that is not empty.')
}
