// One script, link or style, or a piece of other markup that travels with them.
import { Attributes, NO_ATTRIBUTES, toAttributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'
import type { KeptTag } from '../print/asset-tag.js'

/** When a script runs, earliest first. */
export const BLOCKING = 0
export const DEFERRED = 1
export const ASYNC = 2
export type Timing = typeof BLOCKING | typeof DEFERRED | typeof ASYNC

const CLASSIC_TYPE = /^\s*((text|application)\/(x-)?(java|ecma)script)?\s*$/i
/** These say how a file runs, so they are not taken over from a second request for it. */
const OWN_ATTRIBUTES = ['async', 'defer', 'type', 'nomodule']

const STYLESHEET = toAttributes({ rel: 'stylesheet' })

export class Item {
  /** The file, as it was written. Undefined for inline code. */
  readonly url: string | undefined
  /** The same for items that print once between them. */
  readonly key: string
  readonly isModule: boolean
  /** Undefined for what is no code, such as a style or a block of JSON. */
  readonly timing: Timing | undefined
  /** How it printed last. */
  printed: KeptTag | undefined = undefined
  #html: string | undefined

  /** An empty `element` stands for other markup, which is all in `text`. */
  constructor (readonly element: string, readonly attrs: Attributes, readonly text: string, key?: string) {
    const address = element === 'script' ? 'src' : 'href'
    this.url = attrs.has(address) ? String(attrs.get(address)) : undefined
    this.key = key ?? (this.url === undefined ? `<${element} ${attrs.toString()}>${text.trim()}` : fileKey(element, this.url, attrs))
    this.isModule = element === 'script' && String(attrs.get('type')).trim().toLowerCase() === 'module'
    this.timing = this.#timing()
  }

  static markup (text: string, key: string): Item {
    return new Item('', NO_ATTRIBUTES, text, key)
  }

  get html (): string {
    return (this.#html ??= this.element === '' ? this.text : printElement(this.element, this.attrs, this.text))
  }

  /** Client code comes after all other scripts, so that it runs after deferred ones too. */
  get runsLast (): boolean {
    return false
  }

  withAttributes (attrs: Attributes): Item {
    return new Item(this.element, attrs, this.text, this.key)
  }

  withTiming (timing: Timing): Item {
    if (timing === this.timing) return this
    const others = Attributes.list(this.attrs.without('async', 'defer'))
    const defer = timing === DEFERRED && !this.isModule ? [{ name: 'defer', key: 'defer', value: true, written: true }] : []
    return this.withAttributes(new Attributes([...others, ...defer]))
  }

  /** One item for two requests of a file: it has the attributes of both, and runs as early as either asked. */
  joinedWith (other: Item): Item {
    if (other === this || this.url === undefined) return this
    const added = Attributes.list(other.attrs).filter(({ key }) => !OWN_ATTRIBUTES.includes(key) && this.attrs.get(key) === undefined)
    const own = Attributes.list(this.attrs).filter(({ value }) => value !== undefined)
    const joined = added.length === 0 ? this : this.withAttributes(new Attributes([...own, ...added]))
    if (this.timing === undefined || other.timing === undefined || other.timing >= this.timing) return joined
    return joined.withTiming(this.isModule ? DEFERRED : other.timing)
  }

  #timing (): Timing | undefined {
    const { attrs } = this
    if (this.element === '') return /<script/i.test(this.text) ? BLOCKING : undefined
    if (this.isModule) return attrs.has('async') ? ASYNC : DEFERRED
    if (this.element !== 'script' || !CLASSIC_TYPE.test(attrs.has('type') ? String(attrs.get('type')) : '')) return undefined
    if (this.url === undefined) return BLOCKING
    return attrs.has('async') ? ASYNC : attrs.has('defer') ? DEFERRED : BLOCKING
  }
}

export type Kind = 'scripts' | 'styles'

/** The item for a file, given its attributes with `src` or `href` among them. */
export function fileItem (kind: Kind, attrs: Attributes): Item {
  return kind === 'scripts' ? new Item('script', attrs, '') : new Item('link', attrs.merge(STYLESHEET), '')
}

function fileKey (element: string, url: string, attrs: Attributes): string {
  if (element === 'script') return `script ${url}`
  // Icons and translations may share a URL, and differ in all else.
  if (!/^(stylesheet|(module)?preload)$/i.test(String(attrs.get('rel')))) return `link ${attrs.toString()}`
  const media = attrs.has('media') ? String(attrs.get('media')).trim() || 'all' : 'all'
  return `link ${String(attrs.get('rel')).toLowerCase()}\n${media}\n${url}`
}
