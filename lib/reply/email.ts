// Makes a finished page fit for an email, which has no origin, loads no sheet and runs no script.
import { decodeHTMLAttribute } from 'entities/decode'
import { parseSheet, readSheet, rewriteSheet, type Sheet } from '../files/css.js'
import { readBytes, type AssetFile } from '../files/file.js'
import type { Store } from '../files/store.js'
import { isHash, parseHashedPath, splitUrl } from '../files/urls.js'
import { edited, removal, type Edit } from '../html/edits.js'
import { escapeAttribute } from '../html/escape.js'
import { tagsIn, type WrittenAttribute, type WrittenTag } from '../html/tags.js'
import { rule, shape } from '../support/checks.js'

export interface EmailOptions {
  /** What relative URLs are resolved against, such as `https://shop.example.org`. */
  baseUrl: string | URL
}

export const checkEmailOptions = shape({
  baseUrl: rule('an absolute URL such as "https://example.org"', isWebUrl)
}, ['baseUrl'])

const URL_ATTRIBUTES = new Set(['href', 'src', 'poster', 'background', 'action', 'cite'])
/** An absolute URL, a place in the email itself, or a tag that a mail service fills in: `*|UNSUB|*`, `%link%`. */
const STAYS = /^(?:[a-z][a-z\d+.-]*:|[#*%{[$<]|$)/i
const INSTANCE = /^data-th-.+-[\da-f]{8}$/
/** One image of a `srcset`: a URL, which may hold commas, and then its size. */
const CANDIDATE = /([^\s,]\S*?)(,?(?=\s*$)|,\s|\s[^,]*)/g

export function asEmail (html: string, { baseUrl }: EmailOptions, store: Store): string {
  const base = new URL(baseUrl)
  const tags = [...tagsIn(html)]

  function editsOf (tag: WrittenTag, next: WrittenTag | undefined): Edit[] {
    const { name, start, end } = tag
    if (name === 'script') return isMailData(tag) ? [] : [removal({ start, end: next?.end ?? html.length })]

    if (name === 'style') {
      const contentEnd = next?.start ?? html.length
      return [{ start: end, end: contentEnd, text: withAbsoluteUrls(parseSheet(html.slice(end, contentEnd)), base) }]
    }

    const text = name === 'link' ? linkReplacement(tag, base, store) : undefined
    return text === undefined ? tag.attributes.flatMap(each => attributeEdits(each, base)) : [{ start, end, text }]
  }

  return edited(html, tags.flatMap((tag, index) => tag.isEnd ? [] : editsOf(tag, tags[index + 1])))
}

/** Mail clients read JSON-LD, to show an order or a booking. */
function isMailData (script: WrittenTag): boolean {
  return valueOf(script, 'type')?.toLowerCase() === 'application/ld+json'
}

/** Undefined for a link that stays. */
function linkReplacement (link: WrittenTag, base: URL, store: Store): string | undefined {
  const rel = valueOf(link, 'rel')?.trim().toLowerCase()
  if (rel === 'modulepreload' || rel === 'preload') return ''

  const href = valueOf(link, 'href') ?? ''
  const file = rel === 'stylesheet' ? fileAt(href, store) : undefined
  if (file === undefined) return undefined

  const bytes = 'body' in file ? file.body : readBytes(file.location)
  const css = withAbsoluteUrls(readSheet(bytes, file.path), new URL(href, base))
    .replace(/\/\*# sourceMappingURL=[^*]*\*\//, '')
    .replace(/<\/(?=style)/gi, '<\\/')

  const media = valueOf(link, 'media')
  return `<style${media === undefined ? '' : ` media="${escapeAttribute(media)}"`}>${css.trim()}</style>`
}

/** The file that we serve at a URL, hashed or as a template wrote it. */
function fileAt (url: string, store: Store): AssetFile | undefined {
  const { urls } = store
  if (!urls.isBelowBase(url)) return store.resolve(url, store.base)?.file

  const { path, suffix } = splitUrl(url.slice(urls.base.length))
  const hash = new URLSearchParams(suffix).get('v') ?? ''
  const version = isHash(hash) ? { path, hash } : parseHashedPath(path)
  return version === undefined ? store.requested(path, store.base) : store.find(version)
}

function attributeEdits ({ name, value, start, end }: WrittenAttribute, base: URL): Edit[] {
  if (INSTANCE.test(name) && value.includes('{')) return [removal({ start: start - 1, end })]

  const written = decodeHTMLAttribute(value)
  const changed = withAbsolute(name, written, base)
  return changed === written ? [] : [{ start, end, text: `${name}="${escapeAttribute(changed)}"` }]
}

function withAbsolute (attribute: string, value: string, base: URL): string {
  if (attribute === 'style') return withAbsoluteUrls(parseSheet(value), base)
  if (attribute === 'srcset') return value.replace(CANDIDATE, (_, url, size) => (absolute(url, base) ?? url) + size)
  return URL_ATTRIBUTES.has(attribute) ? absolute(value, base) ?? value : value
}

function withAbsoluteUrls (sheet: Sheet, base: URL): string {
  return rewriteSheet(sheet, ({ url }) => absolute(url, base)).toString(sheet.encoding)
}

/** Undefined for a URL that stays as it is. */
function absolute (url: string, base: URL): string | undefined {
  return STAYS.test(url.trim()) || !URL.canParse(url, base.href) ? undefined : new URL(url, base).href
}

function valueOf ({ attributes }: WrittenTag, wanted: string): string | undefined {
  const found = attributes.find(({ name }) => name === wanted)
  return found && decodeHTMLAttribute(found.value)
}

function isWebUrl (value: unknown): boolean {
  const isUrl = value instanceof URL || (typeof value === 'string' && URL.canParse(value))
  return isUrl && /^https?:\/\//i.test(String(value))
}
