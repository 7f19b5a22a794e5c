// One item as an element that is ready to print, but for the secrets of a reply.
import { integrityOf, type AssetFile } from '../../files/file.js'
import type { PublicFiles } from '../../files/public-files.js'
import type { Theme } from '../../files/store.js'
import { toAttributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import type { Item } from '../declare/item.js'
import type { ReplySecrets } from './secrets.js'

/** An element, cut where the secrets goes. */
export interface AssetTag {
  /** `<script`, or empty for other markup. */
  readonly start: string
  readonly rest: string
  readonly nonce: 'scriptNonce' | 'styleNonce' | undefined
  /** The loader is to take it out of a fragment and put it into the page. */
  readonly loads: boolean
}

/** A tag, and what it holds for. */
export interface KeptTag {
  readonly theme: Theme
  readonly revision: number
  readonly tag: AssetTag
}

export function printTag ({ start, rest, nonce, loads }: AssetTag, secrets: ReplySecrets): string {
  return start + (loads ? secrets.keyAttribute : '') + (nonce === undefined ? '' : secrets[nonce]) + rest
}

/** The tag of an item whose file we serve. */
export function fileTag ({ options, store }: PublicFiles, item: Item, file: AssetFile, url = store.urls.hashed(file), more = {}): AssetTag {
  const { element, attrs, text } = item
  // An integrity that was written by hand is that of the file before its URLs were hashed.
  const isChecked = attrs.has('integrity') || (options.integrity === true && (element === 'script' || loadsAs(item) !== undefined))
  const own = { [element === 'script' ? 'src' : 'href']: url, ...isChecked && { integrity: integrityOf(file) }, ...more }
  const needsCors = isChecked && options.baseUrl !== undefined && !attrs.has('crossorigin')
  const changed = toAttributes({ ...own, ...needsCors && { crossorigin: 'anonymous' } }).merge(attrs.without('th-version'))
  return tagOf(item, printElement(element, changed, text))
}

export function tagOf (item: Item, html: string): AssetTag {
  if (item.element === '') return { start: '', rest: html, nonce: undefined, loads: false }
  const cut = item.element.length + 1
  const isScript = item.element === 'script'
  const nonce = item.attrs.has('nonce') ? undefined : isScript || loadsAs(item) === 'script' ? 'scriptNonce' : 'styleNonce'
  // A block of JSON is data for the markup around it, and stays there.
  return { start: html.slice(0, cut), rest: html.slice(cut), nonce, loads: !isScript || item.timing !== undefined }
}

/** Whether a link fetches a script or a style sheet. */
function loadsAs ({ element, attrs }: Item): 'script' | 'style' | undefined {
  if (element !== 'link') return undefined
  const rel = String(attrs.get('rel')).toLowerCase().split(/\s+/)
  const as = rel.includes('stylesheet') ? 'style' : rel.includes('modulepreload') ? 'script' : rel.includes('preload') ? attrs.get('as') : undefined
  return as === 'script' || as === 'style' ? as : undefined
}
