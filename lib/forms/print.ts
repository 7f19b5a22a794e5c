// Prints a value: for a control, so that it is read back as the same value, and for people to read.
import { FifoMap } from 'toad-cache'
import { getOrMake } from '../support/maps.js'
import type { ModelEntry } from './entries.js'
import type { ModelField } from './model.js'
import type { Region } from './settings.js'
import { fromWallClock, instantOf, offsetAt, parseTemporal, TEMPORAL } from './shared/dates.js'
import type { Field } from './shared/field.js'

/** Databases give decimals as text, and those need the locale's mark as much as numbers do. */
export const DECIMAL = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/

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
  if (field.kind === 'json') return typeof value === 'string' && !readsAsJson(value) ? value : JSON.stringify(value, null, 2)
  if (field.choices !== undefined) return String(value)
  if (TEMPORAL.has(field.format)) return repeatedHour(field, value, region) ?? nativeTime(field.format!, value, region) ?? String(value)
  if (!isNumeric(field)) return value instanceof Date ? value.toJSON() ?? '' : String(value)
  const text = typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value)
  return DECIMAL.test(text) ? text.replace('.', region.decimal ?? '.') : text
}

function readsAsJson (text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return /^\s*[[{]/.test(text)
  }
}

/** In the one form that a browser's date and time controls take: with no zone, and at most milliseconds. */
export function nativeTime (format: string, value: unknown, { timeZone }: Region): string | undefined {
  const kind = TEMPORAL.get(format)
  if (kind === 'date') return dayOf(value, timeZone)
  const instant = typeof value === 'number' ? value : instantOf(value, format)
  if (Number.isNaN(instant)) return undefined
  const wall = wallClock(instant, kind === 'dateTime' && isInstant(value) ? timeZone : 'UTC')
  return wall?.slice(kind === 'time' ? 11 : 0, -1).replace(/(?::00)?\.000$/, '')
}

/** A time in the second of the two hours that share a name when the clocks go back, with the offset that it needs to be read back. */
export function repeatedHour ({ format }: Field, value: unknown, region: Region): string | undefined {
  const wall = format === 'date-time' && region.timeZone !== 'UTC' && isInstant(value) ? nativeTime(format, value, region) : undefined
  if (wall === undefined) return undefined
  const instant = typeof value === 'number' ? value : instantOf(value, format!)
  const offset = offsetAt(instant, region.timeZone)
  if (fromWallClock(instant + offset, region.timeZone) === instant) return undefined
  return `${wall}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`
}

function isInstant (value: unknown): boolean {
  return typeof value !== 'string' || /(?:z|[+-]\d\d:?(?:\d\d)?)$/i.test(value)
}

function wallClock (instant: number, timeZone: string): string | undefined {
  const text = Number.isNaN(new Date(instant).getTime()) ? null : new Date(instant + offsetAt(instant, timeZone)).toJSON()
  return text !== null && /^\d/.test(text) ? text : undefined
}

/** Database drivers give a day as its midnight, some in UTC and some in the server's zone. */
function dayOf (value: unknown, timeZone: string): string | undefined {
  if (!(value instanceof Date)) {
    const day = parseTemporal(String(value).replace(/[T ]\d\d:.*/, ''), 'date', { timeZone })
    return typeof day === 'string' ? day : undefined
  }
  const midnight = [value.getTime(), value.getTime() - value.getTimezoneOffset() * 60_000].find(time => time % 86_400_000 === 0)
  return wallClock(midnight ?? value.getTime(), midnight === undefined ? timeZone : 'UTC')?.slice(0, 10)
}

const formats = new FifoMap<{ format (value: never): string }>(500)

function formatter (locale: string, options: Intl.NumberFormatOptions | Intl.DateTimeFormatOptions): { format (value: number | string): string } {
  const key = locale + JSON.stringify(options)
  return getOrMake(formats, key, () => {
    return 'timeZone' in options ? new Intl.DateTimeFormat(locale, options) : new Intl.NumberFormat(locale, options)
  })
}

/** A single value for people to read. With no locale, dates are ISO and numbers have no groups. */
export function displayText (entry: ModelEntry, region: Region): string {
  const { field, value } = entry
  const { locale } = region
  if (isSecret(field)) return entry.filled ? '••••••••' : ''
  if (entry.unreadable || value === undefined || value === null) return entry.typed ?? ''
  if (isNumeric(field) && DECIMAL.test(String(value))) {
    // A price of 19.9 in steps of 0.01 is 19.90. A year or an id has no groups, so whole numbers get them from five digits.
    const minimumFractionDigits = Math.min(/\.(\d+)$/.exec(String(field.constraints.multipleOf))?.[1]!.length ?? 0, 20)
    const useGrouping = locale !== undefined && (field.kind === 'number' || Math.abs(Number(value)) >= 10_000)
    return formatter(locale ?? 'en', { minimumFractionDigits, maximumFractionDigits: 20, useGrouping }).format(String(value))
  }
  const kind = TEMPORAL.get(field.format)
  const native = kind && nativeTime(field.format!, value, region)
  if (native === undefined) return valueText(field, value, region)
  if (locale === undefined) return native.replace('T', ' ')
  const wall = Date.parse(kind === 'date' ? native : kind === 'time' ? `2000-01-01T${native}Z` : `${native}Z`)
  const timeStyle = kind === 'date' ? undefined : wall % 60_000 === 0 ? 'short' : 'medium'
  return formatter(locale, { timeZone: 'UTC', dateStyle: kind === 'time' ? undefined : 'medium', timeStyle }).format(wall)
}
