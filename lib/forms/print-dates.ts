// Prints dates and times as a browser's controls take them.
import type { Region } from './region.js'
import { fromWallClock, instantOf, offsetAt, parseTemporal, TEMPORAL } from './shared/dates.js'
import type { Field } from './shared/field.js'

const DAY = 86_400_000

/** With no zone, and at most milliseconds. Undefined for a value that is no date or time. */
export function nativeTime ({ format = '' }: Field, value: unknown, { timeZone }: Region): string | undefined {
  const kind = TEMPORAL.get(format)
  if (kind === 'date') return dayOf(value, timeZone)

  const instant = typeof value === 'number' ? value : instantOf(value, format)
  const wall = wallClock(instant, kind === 'dateTime' && isInstant(value) ? timeZone : 'UTC')
  return wall?.slice(kind === 'time' ? 'YYYY-MM-DDT'.length : 0, -1).replace(/(?::00)?\.000$/, '')
}

/** When the clocks go back, two hours share a name. A time in the second needs its offset to be read back. */
export function repeatedHour (field: Field, value: unknown, region: Region): string | undefined {
  const { timeZone } = region
  if (field.format !== 'date-time' || timeZone === 'UTC' || !isInstant(value)) return undefined

  const wall = nativeTime(field, value, region)
  if (wall === undefined) return undefined

  const instant = typeof value === 'number' ? value : instantOf(value, field.format)
  const offset = offsetAt(instant, timeZone)
  if (fromWallClock(instant + offset, timeZone) === instant) return undefined

  const hours = new Date(Math.abs(offset)).toISOString().slice(11, 16)
  return `${wall}${offset < 0 ? '-' : '+'}${hours}`
}

function isInstant (value: unknown): boolean {
  return typeof value !== 'string' || /(?:z|[+-]\d\d:?(?:\d\d)?)$/i.test(value)
}

function wallClock (instant: number, timeZone: string): string | undefined {
  if (Number.isNaN(new Date(instant).getTime())) return undefined

  const text: string | null = new Date(instant + offsetAt(instant, timeZone)).toJSON()
  return text !== null && /^\d/.test(text) ? text : undefined
}

function dayOf (value: unknown, timeZone: string): string | undefined {
  if (!(value instanceof Date)) {
    const day = parseTemporal(String(value).replace(/[T ]\d\d:.*/, ''), 'date', { timeZone })
    return typeof day === 'string' ? day : undefined
  }

  // Database drivers give a day as its midnight, some in UTC and some in the server's zone.
  const time = value.getTime()
  const midnight = [time, time - value.getTimezoneOffset() * 60_000].find(each => each % DAY === 0)
  const wall = midnight === undefined ? wallClock(time, timeZone) : wallClock(midnight, 'UTC')
  return wall?.slice(0, 'YYYY-MM-DD'.length)
}
