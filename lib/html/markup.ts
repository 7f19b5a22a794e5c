// Values that are HTML already, and so are printed without escaping.
import { types } from 'node:util'
import nunjucks from 'nunjucks'

const { SafeString } = nunjucks.runtime

/** HTML that is safe to print: what `html`, `content()` and the attribute bag give. */
export abstract class Markup {
  abstract toString (): string

  /** @internal Nunjucks reads the text of a safe string here. */
  get val (): string {
    return this.toString()
  }

  get length (): number {
    return this.toString().length
  }

  valueOf (): string {
    return this.toString()
  }

  toJSON (): string {
    return this.toString()
  }
}

// Nunjucks's filters and users' own know safe text by this prototype.
Object.setPrototypeOf(Markup.prototype, SafeString.prototype)

export class Html extends Markup {
  readonly #text: string

  constructor (text: string) {
    super()
    this.#text = text
  }

  override toString (): string {
    return this.#text
  }
}

/** True for our markup, and for what Nunjucks's `safe` filter and macros give. */
export function isSafe (value: unknown): value is Markup {
  return value instanceof SafeString || (value instanceof String && isOfAnotherCopy(value))
}

/** The `SafeString` of any copy of Nunjucks inherits from `String` without being one. No data can pass for that. */
function isOfAnotherCopy (value: object): boolean {
  return Object.hasOwn(value, 'val') && !types.isStringObject(value)
}
