// JSON that can stand in a script and in an attribute.
import { Html } from './markup.js'

/** JSON in which only the double quote means anything to HTML. It is escaped where it is printed in an attribute. */
export class Json extends Html {}

// `=` is here so that a value which does get out of its quotes, through an include, can set no attribute.
const MEANINGFUL = /[&'<=>\u2028\u2029]/g

export function json (value: unknown, indent?: unknown): Json {
  const spaces = typeof indent === 'number' ? indent : undefined
  const text = JSON.stringify(value, null, spaces) ?? 'null'
  return new Json(text.replace(MEANINGFUL, unicodeEscape))
}

function unicodeEscape (char: string): string {
  const hex = char.charCodeAt(0).toString(16)
  return `\\u${hex.padStart(4, '0')}`
}
