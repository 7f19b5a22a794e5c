// The attribute bag.
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { addClasses, addStyles, attribute, printAttribute, type Attribute } from './attribute.js'
import { isSafe, Markup } from './markup.js'

/** The attributes of a tag. It prints as `name="value"` pairs, and never changes: each method gives a new bag. */
export class Attributes extends Markup {
  readonly #list: readonly Attribute[]
  #text: string | undefined

  /** @internal `list` has each key once. */
  constructor (list: readonly Attribute[]) {
    super()
    this.#list = list
  }

  /** @internal */
  static list (bag: Attributes): readonly Attribute[] {
    return bag.#list
  }

  /** @internal `merge`, for defaults that the compiler has read: each key once, in a list that this takes over. */
  static merge (bag: Attributes, defaults: Attribute[]): Attributes {
    const merged = new AttributeList(defaults)
    for (const own of bag.#list) merged.override(own)
    return merged.toBag()
  }

  /** The raw value of an attribute, or `fallback` when it has none. */
  get (name: string, fallback?: unknown): unknown {
    const value = this.#find(name)?.value
    return value === undefined ? fallback : value
  }

  /** Whether the attribute is there with a value other than `false`, `null` and `undefined`. */
  has (name: string): boolean {
    const found = this.#find(name)
    if (found?.value === undefined || found.value === null) return false
    return found.value !== false || found.key.startsWith('aria-')
  }

  /** Adds defaults. This bag's values win, but `class` and `style` add up, defaults first. */
  merge (...defaults: Array<Record<string, unknown> | Attributes | null | undefined>): Attributes {
    const merged = new AttributeList()
    for (const values of defaults) merged.spread(values)
    for (const own of this.#list) merged.override(own)
    return merged.toBag()
  }

  /** A bag with just these attributes. */
  only (...names: Array<string | string[]>): Attributes {
    const keys = toKeys(names)
    return new Attributes(this.#list.filter(({ key }) => keys.includes(key)))
  }

  /** A bag without these attributes. */
  without (...names: Array<string | string[]>): Attributes {
    const keys = toKeys(names)
    return new Attributes(this.#list.filter(({ key }) => !keys.includes(key)))
  }

  /** Gives `[name, value]` pairs. */
  * [Symbol.iterator] (): IterableIterator<[string, unknown]> {
    for (const { name, value } of this.#list) yield [name, value]
  }

  override toString (): string {
    if (this.#text !== undefined) return this.#text
    let text = ''
    for (const item of this.#list) {
      const printed = printAttribute(item)
      if (printed !== '') text = text === '' ? printed : `${text} ${printed}`
    }
    return (this.#text = text)
  }

  #find (name: string): Attribute | undefined {
    const wanted = String(name).toLowerCase()
    for (const item of this.#list) if (item.key === wanted) return item
    return undefined
  }
}

export const NO_ATTRIBUTES = new Attributes([])

/** Past this many attributes, a map finds a key faster than a search does. */
const SEARCH_LIMIT = 16

/** Gathers attributes for a bag. */
export class AttributeList {
  readonly #list: Attribute[]
  #positions: Map<string, number> | undefined

  constructor (list: Attribute[] = []) {
    this.#list = list
  }

  /** The later name wins, except that classes add up. */
  add (next: Attribute): void {
    const index = this.#place(next)
    if (index === -1) return
    this.#list[index] = next.key === 'class' ? withValue(next, addClasses(this.#list[index]!.value, next.value)) : next
  }

  /** Puts a caller's attribute over a default. */
  override (next: Attribute): void {
    const index = this.#place(next)
    if (index === -1 || next.value === undefined || next.value === null) return
    const sum = next.key === 'class' ? addClasses : next.key === 'style' ? addStyles : undefined
    this.#list[index] = sum ? withValue(next, sum(this.#list[index]!.value, next.value)) : next
  }

  /** Adds all of a bag or a dict. A string is the name of one attribute, as in `{{ "disabled" if locked }}`. */
  spread (values: unknown): void {
    if (values instanceof Attributes) {
      for (const item of Attributes.list(values)) this.add(item)
    } else if (typeof values === 'string' || isSafe(values)) {
      const name = values.toString().trim()
      if (name !== '') this.add(attribute(name, true, true))
    } else if (isRecord(values)) {
      // Nunjucks marks keyword arguments with a key of its own.
      for (const name of Object.keys(values)) if (name !== '__keywords') this.add(attribute(name, values[name]))
    } else if (values !== undefined && values !== null && values !== false) {
      throw fault('FST_TH_ATTRIBUTE', `${show(values)} cannot be spread as attributes.`, 'Give a dict or an attribute bag.')
    }
  }

  toBag (): Attributes {
    return new Attributes(this.#list)
  }

  /** Gives the index of the attribute with the same key; with none, appends `next` and gives -1. */
  #place (next: Attribute): number {
    const list = this.#list
    if (list.length < SEARCH_LIMIT) {
      for (let index = 0; index < list.length; index++) if (list[index]!.key === next.key) return index
    } else {
      this.#positions ??= new Map(list.map(({ key }, index) => [key, index]))
      const index = this.#positions.get(next.key)
      if (index !== undefined) return index
      this.#positions.set(next.key, list.length)
    }
    list.push(next)
    return -1
  }
}

/** A bag from a dict or another bag. */
export function toAttributes (values: unknown): Attributes {
  const list = new AttributeList()
  list.spread(values)
  return list.toBag()
}

function withValue ({ name, key, written }: Attribute, value: unknown): Attribute {
  return { name, key, value, written }
}

function toKeys (names: Array<string | string[]>): string[] {
  // `flat` takes several times as long.
  const keys: string[] = []
  for (const name of names) {
    if (Array.isArray(name)) for (const inner of name) keys.push(String(inner).toLowerCase())
    else keys.push(String(name).toLowerCase())
  }
  return keys
}
