// Prints a value: for a control, so that it is read back as the same value, and for people to read.
import { FifoMap } from 'toad-cache'
import { getOrMake } from '../support/maps.js'
import type { ModelEntry } from './entries.js'
import type { ModelField } from './model.js'
import { nativeTime, repeatedHour } from './print-dates.js'
import type { Region } from './region.js'
import { TEMPORAL } from './shared/dates.js'
import type { Field } from './shared/field.js'

/** Databases give decimals as text, and those need the locale's mark as much as numbers do. */
export const DECIMAL = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/

const MOST_DECIMALS = 20

const numberFormats = new FifoMap<Intl.NumberFormat>(500)
const timeFormats = new FifoMap<Intl.DateTimeFormat>(500)

export function isSecret ({ format, template, schema }: ModelField): boolean {
  return format === 'password' || template === 'password' || schema.writeOnly === true
}

export function isNumeric ({ kind }: Field): boolean {
  return kind === 'number' || kind === 'integer'
}

/** SQLite and MySQL keep booleans as 0 and 1. */
export function isTrue (value: unknown): boolean {
  return Boolean(value) && value !== '0' && value !== 'false'
}

/** What was typed, or else the value as the user would type it. */
export function typedText ({ field, typed, value }: ModelEntry, region: Region): string {
  if (isSecret(field)) return ''
  return typed ?? valueText(field, value, region)
}

export function valueText (field: Field, value: unknown, region: Region): string {
  if (value === undefined || value === null) return ''
  if (value instanceof File) return value.name
  if (field.variants !== undefined && typeof value === 'number') return numberText(value, region)
  if (field.kind === 'json') return jsonText(value)
  if (field.choices !== undefined) return String(value)
  if (isNumeric(field)) return numberText(value, region)

  if (TEMPORAL.has(field.format)) {
    return repeatedHour(field, value, region) ?? nativeTime(field, value, region) ?? String(value)
  }
  return value instanceof Date ? value.toJSON() ?? '' : String(value)
}

function numberText (value: unknown, { decimal = '.' }: Region): string {
  const isHuge = typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER
  const text = isHuge ? value.toExponential() : String(value)
  return DECIMAL.test(text) ? text.replace('.', decimal) : text
}

function jsonText (value: unknown): string {
  return typeof value === 'string' && !readsAsJson(value) ? value : JSON.stringify(value, null, 2)
}

function readsAsJson (text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return /^\s*[[{]/.test(text)
  }
}

/** A single value for people to read. With no locale, dates are ISO and numbers have no groups. */
export function displayText (entry: ModelEntry, region: Region): string {
  const { field, value } = entry
  if (isSecret(field)) return entry.filled ? '••••••••' : ''
  if (entry.unreadable || value === undefined || value === null) return entry.typed ?? ''
  if (isNumeric(field) && DECIMAL.test(String(value))) return displayNumber(field, String(value), region)

  const native = TEMPORAL.has(field.format) ? nativeTime(field, value, region) : undefined
  return native === undefined ? valueText(field, value, region) : displayTime(field, native, region)
}

function displayNumber ({ kind, constraints }: Field, digits: string, { locale }: Region): string {
  // A price of 19.9 in steps of 0.01 is 19.90.
  const [, decimals = ''] = /\.(\d+)$/.exec(String(constraints.multipleOf)) ?? []
  const options = {
    minimumFractionDigits: Math.min(decimals.length, MOST_DECIMALS),
    maximumFractionDigits: MOST_DECIMALS,
    // A year or an id has no groups, so whole numbers get them from five digits.
    useGrouping: locale !== undefined && (kind === 'number' || Math.abs(Number(digits)) >= 10_000)
  }

  const key = `${locale} ${options.minimumFractionDigits} ${options.useGrouping}`
  const format = getOrMake(numberFormats, key, () => new Intl.NumberFormat(locale ?? 'en', options))
  return format.format(digits as `${number}`)
}

function displayTime ({ format }: Field, native: string, { locale }: Region): string {
  if (locale === undefined) return native.replace('T', ' ')

  const kind = TEMPORAL.get(format) ?? 'date'
  const wall = Date.parse({ date: native, time: `2000-01-01T${native}Z`, dateTime: `${native}Z` }[kind])
  const options: Intl.DateTimeFormatOptions = { timeZone: 'UTC' }
  if (kind !== 'time') options.dateStyle = 'medium'
  if (kind !== 'date') options.timeStyle = wall % 60_000 === 0 ? 'short' : 'medium'

  const key = `${locale} ${options.dateStyle} ${options.timeStyle}`
  return getOrMake(timeFormats, key, () => new Intl.DateTimeFormat(locale, options)).format(wall)
}
