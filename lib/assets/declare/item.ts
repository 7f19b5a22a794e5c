// One script, link or style, or a piece of other markup that travels with them.
import type { Attribute } from '../../html/attribute.js'
import { Attributes, NO_ATTRIBUTES, toAttributes } from '../../html/attributes.js'
import { printElement } from '../../html/element.js'

/** When a script runs, earliest first. */
export const BLOCKING = 0
export const DEFERRED = 1
export const ASYNC = 2
export type Timing = typeof BLOCKING | typeof DEFERRED | typeof ASYNC

const CLASSIC_TYPE = /^\s*((text|application)\/(x-)?(java|ecma)script)?\s*$/i
const SHEET_OR_PRELOAD = /^(stylesheet|(module)?preload)$/i
/** These say how a file runs, so they are not taken over from a second request for it. */
const OWN_ATTRIBUTES = ['async', 'defer', 'type', 'nomodule', 'disabled']
/** These keep a file from taking effect, so they stay only if every request for it has them. */
const SWITCHES = ['nomodule', 'disabled']

const DEFER: Attribute = { name: 'defer', key: 'defer', value: true, written: true }
const STYLESHEET = toAttributes({ rel: 'stylesheet' })

export class Item {
  /** The file, as it was written. Undefined for inline code. */
  readonly url: string | undefined
  /** The same for items that print once between them. */
  readonly key: string
  readonly isModule: boolean
  /** Undefined for what is no code, such as a style or a block of JSON. */
  readonly timing: Timing | undefined
  /** How it printed last. Only the tag list reads this: a field costs less than a WeakMap of short-lived items. */
  printed: unknown = undefined
  #html: string | undefined

  /** An empty `element` stands for other markup, which is all in `text`. */
  constructor (readonly element: string, readonly attrs: Attributes, readonly text: string, key?: string) {
    this.url = textOf(attrs, element === 'script' ? 'src' : 'href')
    this.key = key ?? this.#makeKey()
    this.isModule = element === 'script' && typeOf(attrs) === 'module'
    this.timing = this.#findTiming()
  }

  static markup (text: string, key: string): Item {
    return new Item('', NO_ATTRIBUTES, text, key)
  }

  get html (): string {
    if (this.element === '') return this.text

    this.#html ??= printElement(this.element, this.attrs, this.text)
    return this.#html
  }

  /** Client code comes after all other scripts, so that it runs after deferred ones too. */
  get runsLast (): boolean {
    return false
  }

  /** A sheet that must be the first of the page, since its cascade layer is to be the lowest. */
  get comesFirst (): boolean {
    return false
  }

  get isImportMap (): boolean {
    return this.element === 'script' && typeOf(this.attrs) === 'importmap'
  }

  withAttributes (attrs: Attributes): Item {
    return new Item(this.element, attrs, this.text, this.key)
  }

  withTiming (timing: Timing): Item {
    if (timing === this.timing) return this

    const list = [...Attributes.list(this.attrs.without('async', 'defer'))]
    // A module is deferred without saying so.
    if (timing === DEFERRED && !this.isModule) list.push(DEFER)

    return this.withAttributes(new Attributes(list))
  }

  /** One item for two requests of a file: it has the attributes of both, and runs as early as either asked. */
  joinedWith (other: Item): Item {
    if (other === this || this.url === undefined) return this

    // Which of the two takes effect decides what kind of file it is.
    const isOff = ({ attrs }: Item): boolean => SWITCHES.some(name => attrs.has(name))
    if (isOff(this) && !isOff(other)) return other.joinedWith(this)

    const joined = this.#withAttributesOf(other)
    if (this.timing === undefined || other.timing === undefined) return joined
    if (other.timing >= this.timing) return joined

    return joined.withTiming(this.isModule ? DEFERRED : other.timing)
  }

  /** Adds the attributes that only the other item has. */
  #withAttributesOf (other: Item): Item {
    const added = Attributes.list(other.attrs).filter(({ key }) => {
      return !OWN_ATTRIBUTES.includes(key) && this.attrs.get(key) === undefined
    })
    if (added.length === 0) return this

    const own = Attributes.list(this.attrs).filter(({ value }) => value !== undefined)
    return this.withAttributes(new Attributes([...own, ...added]))
  }

  #makeKey (): string {
    const { element, attrs, url } = this
    if (url === undefined) return `<${element} ${attrs.toString()}>${this.text.trim()}`
    if (element === 'script') return `script ${url}`

    // Icons and translations may share a URL, and differ in all else.
    const rel = String(attrs.get('rel'))
    if (!SHEET_OR_PRELOAD.test(rel)) return `link ${attrs.toString()}`

    const media = textOf(attrs, 'media')?.trim() || 'all'
    return `link ${rel.toLowerCase()}\n${media}\n${url}`
  }

  #findTiming (): Timing | undefined {
    const { element, attrs } = this
    if (element === '') return /<script/i.test(this.text) ? BLOCKING : undefined
    if (element !== 'script') return undefined
    if (this.isModule) return attrs.has('async') ? ASYNC : DEFERRED

    const type = textOf(attrs, 'type') ?? ''
    if (!CLASSIC_TYPE.test(type)) return undefined

    if (this.url === undefined) return BLOCKING
    if (attrs.has('async')) return ASYNC
    return attrs.has('defer') ? DEFERRED : BLOCKING
  }
}

export type Kind = 'scripts' | 'styles'

/** The item for a file, given its attributes with `src` or `href` among them. */
export function fileItem (kind: Kind, attrs: Attributes): Item {
  if (kind === 'scripts') return new Item('script', attrs, '')
  return new Item('link', attrs.merge(STYLESHEET), '')
}

function textOf (attrs: Attributes, name: string): string | undefined {
  return attrs.has(name) ? String(attrs.get(name)) : undefined
}

function typeOf (attrs: Attributes): string | undefined {
  return textOf(attrs, 'type')?.trim().toLowerCase()
}
