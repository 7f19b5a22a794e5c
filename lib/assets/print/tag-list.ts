// The tags of one placeholder, with the hashed URLs, bundles and integrity of one theme.
import { hashOf, integrityOf, type AssetFile } from '../../files/file.js'
import type { PublicFiles } from '../../files/public-files.js'
import type { Theme } from '../../files/store.js'
import { toAttributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import { ClientItem } from '../declare/client-items.js'
import { HEAD } from '../declare/declaration.js'
import { Item } from '../declare/item.js'
import { filledItem, isStandIn } from '../order/blanks.js'
import type { OrderedAsset } from '../order/graph.js'
import { fileTag, printTag, tagOf, type AssetTag } from './asset-tag.js'
import { NO_SECRETS, trustScript, type ReplySecrets } from './secrets.js'

/** Stands for the script that names the reply's key. */
const TRUST: AssetTag = { start: '<script', rest: '', nonce: 'scriptNonce', loads: true }
const INERT = /<(\/?)(?:noscript|template)\b/gi

/** A tag, or what makes one of a page's computed code. */
type Piece = AssetTag | ((computed: readonly Item[]) => AssetTag)

export class TagList {
  readonly #tags: Piece[] = []
  /** For each entry, the tag that stands for it. */
  readonly tagOf: AssetTag[] = []
  /** The same with neighbours joined, for replies that have no secrets to put between them. */
  #joined: Piece[] | undefined

  constructor (private readonly files: PublicFiles, private readonly theme: Theme, entries: readonly OrderedAsset[]) {
    const preloaded = new Set<AssetFile>()
    let trusted = false
    let inert = false
    for (let index = 0; index < entries.length;) {
      const item = entries[index]!.item!
      if (isStandIn(entries[index]!)) {
        this.#tags.push(this.#standIn(entries[index++]!, inert))
        continue
      }
      const bundle = files.bundles.at(entries, index, theme)
      let tag: AssetTag
      if (bundle !== undefined) {
        const members = bundle.members.map(({ url, file }) => files.options.integrity === true ? [url, integrityOf(file)] : [url])
        tag = fileTag(this.files, item, bundle.file, undefined, files.options.fragments === true ? { 'data-th-members': members } : {})
      } else if (item instanceof ClientItem && item.element === 'script') {
        if (!trusted) this.#tags.push(TRUST)
        trusted = true
        for (const file of item.built.imports) if (!preloaded.has(file) && preloaded.add(file)) this.#tags.push(this.#preload(file))
        tag = this.#cached(item)
      } else {
        tag = item.url === undefined ? this.#inlineTag(entries[index]!, item) : this.#cached(item)
      }
      // A link in <noscript> must stay there.
      if (item.element === '') for (const [, slash] of item.text.matchAll(INERT)) inert = slash === ''
      this.#tags.push(inert ? { ...tag, loads: false } : tag)
      for (const end = index + (bundle?.members.length ?? 1); index < end; index++) this.tagOf.push(tag)
    }
  }

  print (secrets: ReplySecrets, computed: readonly Item[]): string {
    let html = ''
    for (const piece of secrets === NO_SECRETS ? this.#joined ??= joined(this.#tags) : this.#tags) {
      if (piece === TRUST && secrets.scriptNonce === '') continue
      const tag = typeof piece === 'function' ? piece(computed) : piece === TRUST ? { ...piece, rest: `>${trustScript(secrets)}</script>` } : piece
      html += html === '' ? printTag(tag, secrets) : `\n${printTag(tag, secrets)}`
    }
    return html
  }

  #standIn (entry: OrderedAsset, inert: boolean): Piece {
    return computed => {
      const tag = this.#inlineTag(entry, filledItem(entry, computed))
      return inert ? { ...tag, loads: false } : tag
    }
  }

  #cached (item: Item): AssetTag {
    const { revision } = this.files
    if (item.printed?.theme !== this.theme || item.printed.revision !== revision) item.printed = { theme: this.theme, revision, tag: this.#urlTag(item) }
    return item.printed.tag
  }

  #urlTag (item: Item): AssetTag {
    const { store } = this.files
    if (item instanceof ClientItem) return fileTag(this.files, item, item.sheet ? store.builtSheet(item.sheet, this.theme) : item.built.script!)
    const found = store.resolve(item.url!, this.theme)
    if (found !== undefined) return fileTag(this.files, item, found.file, found.url)
    return tagOf(item, item.attrs.has('th-version') ? printElement(item.element, item.attrs.without('th-version'), item.text) : item.html)
  }

  #preload (file: AssetFile): AssetTag {
    return fileTag(this.files, new Item('link', toAttributes({ rel: 'modulepreload', href: file.path }), ''), file)
  }

  /** Code for the head, or with a `once` key, sets the page up. The loader runs it once, whatever brings it again. */
  #inlineTag ({ item: planned, placeholder, askedBy }: OrderedAsset, item: Item): AssetTag {
    const { element, attrs, text, html, timing } = item
    if (this.files.options.fragments !== true || element !== 'script' || timing === undefined) return tagOf(item, html)
    const { options: { once, repeat }, items } = askedBy[0]!
    if (once === undefined && (placeholder !== HEAD || repeat)) return tagOf(item, html)
    const name = once === undefined ? item.key : `${once} ${items.findIndex(({ key }) => key === planned!.key)}`
    return tagOf(item, printElement(element, attrs.merge({ 'data-th-once': hashOf(name) }), text))
  }
}

function joined (pieces: readonly Piece[]): Piece[] {
  const runs: Array<Piece | string[]> = []
  for (const piece of pieces) {
    const last = runs.at(-1)
    if (piece === TRUST) continue
    if (typeof piece === 'function') runs.push(piece)
    else if (Array.isArray(last)) last.push(printTag(piece, NO_SECRETS))
    else runs.push([printTag(piece, NO_SECRETS)])
  }
  return runs.map(run => Array.isArray(run) ? { start: '', rest: run.join('\n'), nonce: undefined, loads: false } : run)
}
