// Text as filters see it: a plain string, or one that is safe to print.
import { Json } from '../../html/json.js'
import { isSafe, type Markup } from '../../html/markup.js'
import { stock } from '../parse/nunjucks.js'

export function isText (value: unknown): value is string | Markup {
  return typeof value === 'string' || isSafe(value)
}

/** `text` as the same kind of value as `original`. */
export function withSafetyOf (original: unknown, text: string): unknown {
  if (typeof original === 'string') return text
  return original instanceof Json ? new Json(text) : new stock.runtime.SafeString(text)
}

export function isWhiteSpace (text: string): boolean {
  return !/\S/.test(text)
}
