// The body that a partial or component was given. It renders on first use, once.
import type { Attribute } from '../html/attribute.js'
import { Html, Markup } from '../html/markup.js'
import type { Variables } from './frame.js'

/** The compiled body of a helper tag. */
export type Body = (args?: Variables) => string

export const NO_BODY: Body = () => ''

export class Slot extends Markup {
  #text: string | undefined
  readonly #body: Body | undefined
  readonly #scoped: boolean

  /** A `scoped` body takes arguments, so it cannot be rendered to see whether it is empty. */
  constructor (content: Body | string, scoped = false) {
    super()
    this.#text = typeof content === 'string' ? content : undefined
    this.#body = typeof content === 'string' ? undefined : content
    this.#scoped = scoped
  }

  static canBeBlank (value: unknown): value is Slot {
    return value instanceof Slot && !value.#scoped
  }

  /** What a template gets by naming a slot: false when it is only white space. Other values pass. */
  static value (value: unknown): unknown {
    return Slot.canBeBlank(value) && isBlank(value.toString()) ? '' : value
  }

  /** Renders anew. */
  static render (slot: Slot, args?: Variables): Markup | '' {
    const text = slot.#body === undefined ? slot.#text! : slot.#body(args)
    return isBlank(text) ? '' : new Html(text)
  }

  override toString (): string {
    return this.#text ?? (this.#text = this.#body!())
  }
}

export const EMPTY_SLOT = new Slot('')

/** The named slots of one component, by name in lower case and without dashes. */
export const Slots = function () {} as unknown as new () => Record<string, Slot | undefined>
Slots.prototype = Object.create(null) as object

export const NO_SLOTS = Object.freeze(new Slots())

/** One spelling for `max-rows`, `maxRows` and `MAX-ROWS`. */
export function nameKey (name: string): string {
  return name.toLowerCase().replaceAll('-', '')
}

/** The variables that an attribute gives: `max-rows` is `maxRows`, and `TITLE` is `title` too. */
export function assignAttributes (variables: Variables, attributes: readonly Attribute[]): Variables {
  for (const { name, key, value } of attributes) {
    if (key === '__proto__') continue
    if (key !== name) variables[camelCase(key)] = value
    variables[camelCase(name)] = value
  }
  return variables
}

function camelCase (name: string): string {
  return name.includes('-') ? name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()) : name
}

export function isBlank (text: string): boolean {
  return !/\S/.test(text)
}
