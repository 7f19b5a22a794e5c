// Turns a value into the text of a CSV cell, which a spreadsheet will not run as a formula.
import { isUtf8 } from 'node:buffer'
import { abandon } from '../support/promises.js'

/** The full-width signs count because spreadsheets in East Asian locales take them for the plain ones. */
const FORMULA = /^[\t\r\n]|^[\s\p{Control}]*[=+\-@＝＋－＠]/u
/** Database drivers give decimals and big integers as strings. */
const NEGATIVE_NUMBER = /^-\d+([.,]\d+)?(e[+-]?\d+)?$/i

/** Throws, with the reason as its message, for a value that has no text. */
export function toCell (value: unknown): string {
  return escapeFormula(toText(value))
}

export function escapeFormula (text: string): string {
  return FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text
}

function toText (value: unknown): string {
  if (typeof value === 'string') return value
  if (value === null || value === undefined) return ''
  if (typeof value === 'function') throw new TypeError('it is a function')
  return typeof value === 'object' ? objectToText(value) : String(value)
}

function objectToText (value: { toJSON?: () => unknown }): string {
  if (value instanceof Promise) {
    abandon(value)
    throw new TypeError('it is a promise')
  }
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return bytesToText(value)

  // Decimals, ids and the dates of libraries say in `toJSON` how they are exchanged.
  const plain = value.toJSON?.()
  if (typeof plain === 'string' || typeof plain === 'number') return String(plain)

  const printsItself = typeof value.toString === 'function' && value.toString !== Object.prototype.toString
  return printsItself && !Array.isArray(value) ? String(value) : JSON.stringify(value, forJson)
}

/** Drivers give some text columns as bytes. Other bytes would be garbled beyond repair. */
function bytesToText (bytes: Uint8Array): string {
  if (!isUtf8(bytes)) throw new TypeError('it is bytes that are not text')
  return new TextDecoder().decode(bytes)
}

/** JSON would refuse a bigint, and print a set or a map as `{}`. */
function forJson (_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (value instanceof Set) return [...value]
  if (value instanceof Map) return Object.fromEntries(value)
  return value
}
