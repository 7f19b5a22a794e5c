// The tags of one placeholder, with the hashed URLs, bundles and integrity of one theme.
import { hashOf, integrityOf, type AssetFile } from '../../files/file.js'
import type { PublicFiles } from '../../files/public-files.js'
import type { Theme } from '../../files/store.js'
import { toAttributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import { tagsIn } from '../../html/tags.js'
import { ClientItem } from '../declare/client-items.js'
import { BODY, HEAD } from '../declare/declaration.js'
import { Item } from '../declare/item.js'
import { fillBlank, isBlank } from '../order/blanks.js'
import type { OrderedAsset } from '../order/graph.js'
import { dataTag, fileTag, markupTag, printTag, tagOf, type AssetTag } from './asset-tag.js'
import type { Bundle, Bundles } from './bundles.js'
import { NO_SECRETS, trustScript, type ReplySecrets } from './secrets.js'

/** Where tags get their URLs from. */
export interface TagSource {
  readonly files: PublicFiles
  readonly bundles: Bundles
}

/** Makes the tag of a blank from a page's computed code. */
type Blank = (computed: readonly Item[]) => AssetTag
type Piece = AssetTag | Blank

/** What `Item.printed` holds: a tag, and the theme and revision that it is right for. */
interface KeptTag {
  readonly theme: Theme
  readonly revision: number
  readonly tag: AssetTag
}

/** Stands for the script that names the reply's key. */
const TRUST: AssetTag = { start: '<script', rest: '', nonce: 'scriptNonce', loads: true }

export class TagList {
  /** For each asset, the tag that stands for it. The members of a bundle have the same. */
  readonly byAsset: AssetTag[] = []
  readonly #files: PublicFiles
  readonly #theme: Theme
  readonly #pieces: Piece[] = []
  /** The same with neighbours joined, for replies that have no secrets to put between them. */
  #joined: Piece[] | undefined
  /** The modules that have a preload link. Undefined until the first client script. */
  #preloaded: Set<AssetFile> | undefined
  #usesAlpine: boolean | undefined

  constructor ({ files, bundles }: TagSource, theme: Theme, assets: readonly OrderedAsset[]) {
    this.#files = files
    this.#theme = theme

    let inert = false
    let index = 0
    while (index < assets.length) {
      const asset = assets[index]!
      const item = asset.item!

      if (isBlank(item)) {
        this.#pieces.push(this.#blank(asset, item, inert))
        index++
        continue
      }

      const bundle = bundles.at(assets, index, theme)
      if (bundle === undefined && isClientScript(item)) this.#prepareClientScript(item)

      const tag = bundle === undefined ? this.#ownTag(asset, item) : this.#bundleTag(bundle, item)
      if (item.element === '') inert = isInertAfter(item.text, inert)
      this.#pieces.push(inert ? leftInPlace(tag) : tag)

      const count = bundle?.members.length ?? 1
      for (let member = 0; member < count; member++) this.byAsset.push(tag)
      index += count
    }
  }

  /** Whether one of its scripts does, the blanks aside. */
  get usesAlpine (): boolean {
    this.#usesAlpine ??= this.#pieces.some(piece => typeof piece !== 'function' && piece.usesAlpine)
    return this.#usesAlpine
  }

  print (secrets: ReplySecrets, computed: readonly Item[]): string {
    let html = ''

    for (const piece of this.#piecesFor(secrets)) {
      if (piece === TRUST && secrets.scriptNonce === '') continue

      const printed = printTag(completeTag(piece, secrets, computed), secrets)
      html += html === '' ? printed : `\n${printed}`
    }

    return html
  }

  #piecesFor (secrets: ReplySecrets): Piece[] {
    if (secrets !== NO_SECRETS) return this.#pieces

    this.#joined ??= joinNeighbours(this.#pieces)
    return this.#joined
  }

  #blank (asset: OrderedAsset, blank: Item, inert: boolean): Blank {
    return computed => {
      const tag = this.#inlineTag(asset, fillBlank(blank, computed))
      return inert ? leftInPlace(tag) : tag
    }
  }

  /** Adds what goes before a client script: once the reply's key, and a preload link for each new import. */
  #prepareClientScript (item: ClientItem): void {
    if (this.#preloaded === undefined) {
      this.#preloaded = new Set()
      this.#pieces.push(TRUST)
    }

    for (const file of item.built.imports) {
      if (this.#preloaded.has(file)) continue
      this.#preloaded.add(file)

      const attrs = toAttributes({ rel: 'modulepreload', href: file.path })
      this.#pieces.push(fileTag(this.#files, new Item('link', attrs, ''), file))
    }
  }

  #bundleTag (bundle: Bundle, first: Item): AssetTag {
    const files = this.#files
    const { fragments, integrity } = files.options
    if (fragments !== true) return fileTag(files, first, bundle.file)

    // The loader must know the members, since a page may have some of them already.
    const members = bundle.members.map(({ url, file }) => integrity === true ? [url, integrityOf(file)] : [url])
    return fileTag(files, first, bundle.file, undefined, { 'data-th-members': members })
  }

  /** The tag of an item that is in no bundle. */
  #ownTag (asset: OrderedAsset, item: Item): AssetTag {
    if (item.url === undefined) return this.#inlineTag(asset, item)

    const theme = this.#theme
    const { revision } = this.#files
    const kept = item.printed as KeptTag | undefined
    if (kept?.theme === theme && kept.revision === revision) return kept.tag

    const tag = this.#urlTag(item, item.url)
    item.printed = { theme, revision, tag } satisfies KeptTag
    return tag
  }

  #urlTag (item: Item, url: string): AssetTag {
    const files = this.#files

    if (item instanceof ClientItem) {
      const file = item.sheet ? files.store.builtSheet(item.sheet, this.#theme) : item.built.script!
      return fileTag(files, item, file)
    }

    const found = files.store.resolve(url, this.#theme)
    if (found !== undefined) return fileTag(files, item, found.file, found.url)
    if (!item.attrs.has('th-version')) return tagOf(item, item.html)

    const attrs = item.attrs.without('th-version')
    return tagOf(item, printElement(item.element, attrs, item.text))
  }

  #inlineTag (asset: OrderedAsset, item: Item): AssetTag {
    const hasLoader = this.#files.options.fragments === true
    if (hasLoader && asset.placeholder === BODY && isJson(item)) return dataTag(item)

    const name = hasLoader ? onceName(asset, item) : undefined
    if (name === undefined) return tagOf(item, item.html)

    const attrs = item.attrs.merge({ 'data-th-once': hashOf(name) })
    return tagOf(item, printElement(item.element, attrs, item.text))
  }
}

function isClientScript (item: Item): item is ClientItem {
  return item instanceof ClientItem && item.element === 'script'
}

function isJson ({ element, attrs }: Item): boolean {
  return element === 'script' && /json\s*$/i.test(String(attrs.get('type')))
}

const INERT = new Set(['noscript', 'template'])

/** Whether what follows this markup stands in a `<noscript>` or `<template>`. `before` says so of its start. */
function isInertAfter (markup: string, before: boolean): boolean {
  let inert = before
  for (const { name, isEnd } of tagsIn(markup)) {
    if (INERT.has(name)) inert = !isEnd
  }
  return inert
}

/** A link in `<noscript>` must stay there, so the loader is not to move it. */
function leftInPlace (tag: AssetTag): AssetTag {
  return { ...tag, loads: false }
}

/**
 * Code for the head, or with a `once` key, sets the page up. The loader runs it once, whatever brings it again,
 * and knows it by this name. Undefined for all other items.
 */
function onceName (asset: OrderedAsset, item: Item): string | undefined {
  if (item.isImportMap) return item.key

  const isCode = item.element === 'script' && item.timing !== undefined
  if (!isCode) return undefined

  const { options, items } = asset.askedBy[0]!
  if (options.once !== undefined) {
    const index = items.findIndex(({ key }) => key === asset.item?.key)
    return `${options.once} ${index}`
  }

  return asset.placeholder === HEAD && !options.repeat ? item.key : undefined
}

/** The tag that a piece stands for in one reply. */
function completeTag (piece: Piece, secrets: ReplySecrets, computed: readonly Item[]): AssetTag {
  if (typeof piece === 'function') return piece(computed)
  if (piece === TRUST) return { ...piece, rest: `>${trustScript(secrets)}</script>` }
  return piece
}

/** Makes one piece of each run of tags between blanks. */
function joinNeighbours (pieces: readonly Piece[]): Piece[] {
  const joined: Piece[] = []
  let run: string[] = []

  function endRun (): void {
    if (run.length === 0) return
    joined.push(markupTag(run.join('\n')))
    run = []
  }

  for (const piece of pieces) {
    if (typeof piece === 'function') {
      endRun()
      joined.push(piece)
    } else if (piece !== TRUST) {
      run.push(printTag(piece, NO_SECRETS))
    }
  }

  endRun()
  return joined
}
