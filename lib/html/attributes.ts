// The attribute bag.
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { addClasses, addStyles, attribute, printNamed, type Attribute } from './attribute.js'
import { isSafe, Markup } from './markup.js'
import { wordFor } from './switches.js'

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

    // `aria-hidden="false"` is printed, and means something.
    return found.value !== false || wordFor(found.key, false) !== false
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
    this.#text ??= printList(this.#list)
    return this.#text
  }

  #find (name: string): Attribute | undefined {
    for (const item of this.#list) {
      if (item.key === name) return item
    }

    const wanted = String(name).toLowerCase()
    for (const item of this.#list) {
      if (item.key === wanted) return item
    }
    return undefined
  }
}

export const NO_ATTRIBUTES = new Attributes([])

/** Past this many attributes, a map finds a key faster than a search does. */
const SEARCH_LIMIT = 16
/** In place of an index: the list did not have the key. */
const APPENDED = -1

/** Gathers attributes for a bag. */
export class AttributeList {
  readonly #list: Attribute[]
  #positions: Map<string, number> | undefined

  constructor (list: Attribute[] = []) {
    this.#list = list
  }

  /** The later name wins, except that classes add up. */
  add (next: Attribute): void {
    const index = this.#findOrAppend(next)
    if (index === APPENDED) return

    if (next.key === 'class') this.#addUp(index, next, addClasses)
    else this.#list[index] = next
  }

  /** Puts a caller's attribute over a default. */
  override (next: Attribute): void {
    const index = this.#findOrAppend(next)
    if (index === APPENDED) return
    if (next.value === undefined || next.value === null) return

    if (next.key === 'class') this.#addUp(index, next, addClasses)
    else if (next.key === 'style') this.#addUp(index, next, addStyles)
    else this.#list[index] = next
  }

  /** Adds all of a bag or a dict. A string is the name of one attribute, as in `{{ "disabled" if locked }}`. */
  spread (values: unknown): void {
    if (values instanceof Attributes) {
      this.#addBag(Attributes.list(values))
    } else if (typeof values === 'string' || isSafe(values)) {
      this.#addName(values.toString().trim())
    } else if (isRecord(values)) {
      this.#addDict(values)
    } else if (values !== undefined && values !== null && values !== false) {
      const problem = `${show(values)} cannot be spread as attributes.`
      throw fault('FST_TH_ATTRIBUTE', problem, 'Give a dict or an attribute bag.')
    }
  }

  toBag (): Attributes {
    return new Attributes(this.#list)
  }

  #addBag (attributes: readonly Attribute[]): void {
    for (let index = 0; index < attributes.length; index++) this.add(attributes[index]!)
  }

  #addName (name: string): void {
    if (name !== '') this.add(attribute(name, true, true))
  }

  #addDict (values: Record<string, unknown>): void {
    for (const name of Object.keys(values)) {
      // Nunjucks marks keyword arguments with a key of its own.
      if (name !== '__keywords') this.add(attribute(name, values[name]))
    }
  }

  #addUp (index: number, next: Attribute, sum: typeof addClasses): void {
    const earlier = this.#list[index]!
    this.#list[index] = withValue(next, sum(earlier.value, next.value))
  }

  /** Gives the index of the attribute with the same key. With none, it appends `next`. */
  #findOrAppend (next: Attribute): number {
    const list = this.#list

    if (list.length < SEARCH_LIMIT) {
      for (let index = 0; index < list.length; index++) {
        if (list[index]!.key === next.key) return index
      }
    } else {
      this.#positions ??= new Map(list.map(({ key }, index) => [key, index]))
      const index = this.#positions.get(next.key)
      if (index !== undefined) return index

      this.#positions.set(next.key, list.length)
    }

    list.push(next)
    return APPENDED
  }
}

/** A bag from a dict or another bag. */
export function toAttributes (values: unknown): Attributes {
  if (values instanceof Attributes) return values

  const list = new AttributeList()
  list.spread(values)
  return list.toBag()
}

function printList (list: readonly Attribute[]): string {
  let text = ''
  for (const item of list) text = printNamed(text, item, item.value)
  return text
}

function withValue ({ name, key, written, spelling }: Attribute, value: unknown): Attribute {
  return { name, key, value, written, spelling }
}

function toKeys (names: Array<string | string[]>): string[] {
  // `flat` takes several times as long.
  const keys: string[] = []
  for (const name of names) {
    if (Array.isArray(name)) {
      for (const inner of name) keys.push(String(inner).toLowerCase())
    } else {
      keys.push(String(name).toLowerCase())
    }
  }
  return keys
}
