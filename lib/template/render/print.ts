// Turns the value of `{{ … }}` into text.
import { escapeQuotes, escapeText } from '../../html/escape.js'
import { Json } from '../../html/json.js'
import { isSafe } from '../../html/markup.js'
import { fault } from '../../support/errors.js'
import { Slot } from './slot.js'

/** With autoescape. */
export function print (value: unknown): string {
  // This much is small enough for V8 to inline everywhere.
  return typeof value === 'string' ? escapeText(value) : printOther(value)
}

function printOther (value: unknown): string {
  if (typeof value === 'number') return `${value}`
  if (value instanceof Slot) return value.toString()
  if (value === undefined || value === null) return ''
  return isSafe(value) ? value.toString() : escapeText(value.toString())
}

/** Without autoescape. */
export function printRaw (value: unknown): string {
  return value === undefined || value === null ? '' : '' + (value as string)
}

/** In the value of a plain element's attribute. */
export function printInAttribute (value: unknown): string {
  return typeof value === 'string' ? escapeText(value) : printOtherInAttribute(value)
}

function printOtherInAttribute (value: unknown): string {
  if (typeof value === 'number') return `${value}`
  return value instanceof Json ? escapeQuotes(value.toString()) : printOther(value)
}

export function printRawInAttribute (value: unknown): string {
  return value instanceof Json ? escapeQuotes(value.toString()) : printRaw(value)
}

/** For `throwOnUndefined`. */
export function defined (value: unknown): unknown {
  if (value !== undefined && value !== null) return value

  const problem = 'This prints null or undefined, and `throwOnUndefined` is on.'
  throw fault('FST_TH_RENDER', problem, 'Give it a value, or add `| default("")`.')
}
