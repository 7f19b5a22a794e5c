// One item as an element that is ready to print, but for the secrets of a reply.
import { integrityOf, type AssetFile } from '../../files/file.js'
import type { PublicFiles } from '../../files/public-files.js'
import { toAttributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import type { Item } from '../declare/item.js'
import { codeUsesAlpine, fileUsesAlpine } from './alpine.js'
import type { ReplySecrets } from './secrets.js'

/** An element, cut where the secrets go. */
export interface AssetTag {
  /** `<script`, or empty for other markup. */
  readonly start: string
  readonly rest: string
  readonly nonce: 'scriptNonce' | 'styleNonce' | undefined
  /** The loader is to take it out of a fragment and put it into the page. */
  readonly loads: boolean
  readonly usesAlpine?: boolean
}

export function printTag ({ start, rest, nonce, loads }: AssetTag, secrets: ReplySecrets): string {
  const keyAttribute = loads ? secrets.keyAttribute : ''
  const nonceAttribute = nonce === undefined ? '' : secrets[nonce]
  return start + keyAttribute + nonceAttribute + rest
}

/** The tag of an item whose file we serve. `more` are further attributes. */
export function fileTag (
  { options, store }: PublicFiles,
  item: Item,
  file: AssetFile,
  url = store.urls.hashed(file),
  more?: Record<string, unknown>
): AssetTag {
  const { element, attrs, text } = item
  const own: Record<string, unknown> = element === 'script' ? { src: url } : { href: url }

  // An integrity that was written by hand is that of the file before its URLs were hashed, so ours replaces it.
  const isChecked = attrs.has('integrity') || (options.integrity === true && canBeChecked(item))
  if (isChecked) own.integrity = integrityOf(file)

  Object.assign(own, more)

  const needsCors = isChecked && options.baseUrl !== undefined
  if (needsCors && !attrs.has('crossorigin')) own.crossorigin = 'anonymous'

  const merged = toAttributes(own).merge(attrs.without('th-version'))
  return { ...tagOf(item, printElement(element, merged, text)), usesAlpine: fileUsesAlpine(item, file) }
}

/** The tag of an item that prints as `html`. */
export function tagOf (item: Item, html: string): AssetTag {
  if (item.element === '') return { ...markupTag(html), usesAlpine: codeUsesAlpine(item) }

  const cut = '<'.length + item.element.length
  // A block of JSON is data for the markup around it, and stays there.
  const isData = item.element === 'script' && item.timing === undefined && !item.isImportMap

  return {
    start: html.slice(0, cut),
    rest: html.slice(cut),
    nonce: nonceFor(item),
    loads: !isData,
    usesAlpine: codeUsesAlpine(item)
  }
}

/** A block of JSON that the loader leaves in its fragment, and adds to the page if the swap has left it out. */
export function dataTag (item: Item): AssetTag {
  const tag = tagOf(item, item.html)
  return { ...tag, rest: ` data-th-data${tag.rest}`, loads: true }
}

/** Markup that prints as it is, with no secrets. */
export function markupTag (html: string): AssetTag {
  return { start: '', rest: html, nonce: undefined, loads: false }
}

function nonceFor (item: Item): AssetTag['nonce'] {
  if (item.attrs.has('nonce')) return undefined

  const isScript = item.element === 'script' || loadsAs(item) === 'script'
  return isScript ? 'scriptNonce' : 'styleNonce'
}

/** Browsers check the integrity of scripts and style sheets only. */
function canBeChecked (item: Item): boolean {
  return item.element === 'script' || loadsAs(item) !== undefined
}

/** Whether a link fetches a script or a style sheet. */
function loadsAs ({ element, attrs }: Item): 'script' | 'style' | undefined {
  if (element !== 'link') return undefined

  const rel = String(attrs.get('rel')).toLowerCase().split(/\s+/)
  if (rel.includes('stylesheet')) return 'style'
  if (rel.includes('modulepreload')) return 'script'
  if (!rel.includes('preload')) return undefined

  const kind = attrs.get('as')
  return kind === 'script' || kind === 'style' ? kind : undefined
}
