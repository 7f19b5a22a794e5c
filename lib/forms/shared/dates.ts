// Reads dates and times as people and browsers write them, into the forms that JSON Schema names.
import type { Conventions } from './field.js'
import { Problem } from './messages.js'
import { toAscii } from './numbers.js'

/** The formats of dates and times. The `iso-` ones are those of ajv-formats that need no zone. */
export const TEMPORAL = new Map<string | undefined, 'date' | 'time' | 'dateTime'>([
  ['date', 'date'], ['time', 'time'], ['iso-time', 'time'], ['date-time', 'dateTime'], ['iso-date-time', 'dateTime']
])

const DAY = 86_400_000
const DATE = /^(\d{1,4})([-./])\s?(\d{1,2})\2\s?(\d{1,4})\.?$/
const TIME = /^(\d{1,2})(?:[:.h](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)?\s?(?:([ap])\.?m\.?)?\s?(z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$/i
const DATE_AND_TIME = /^(\d{1,4}[-./]\s?\d{1,2}[-./]\s?\d{1,4}\.?)(?:t|,?\s+)(.+)$/i

export function parseTemporal (typed: string, format: string, conventions: Conventions): string | Problem {
  const kind = TEMPORAL.get(format)!
  const text = typed.length > 80 ? '' : toAscii(typed)
  const zoned = !format.startsWith('iso-')
  if (kind === 'date') return parseDate(text, conventions) ?? new Problem(kind)
  if (kind === 'time') {
    const time = parseTime(text)
    return time === undefined ? new Problem(kind) : time.clock + time.fraction + (time.zone ?? (zoned ? 'Z' : ''))
  }
  const [, day = '', rest = ''] = DATE_AND_TIME.exec(text) ?? []
  const date = parseDate(day, conventions)
  const time = parseTime(rest)
  if (date === undefined || time === undefined) return new Problem(kind)
  if (date instanceof Problem) return date
  if (time.zone !== undefined || !zoned) return `${date}T${time.clock}${time.fraction}${time.zone ?? ''}`
  const instant = new Date(fromWallClock(Date.parse(`${date}T${time.clock}Z`), conventions.timeZone)).toISOString()
  return /^\d/.test(instant) ? `${instant.slice(0, 19)}${time.fraction}Z` : new Problem(kind)
}

function parseDate (text: string, { dateOrder }: Conventions): string | Problem | undefined {
  const [, first = '', , second = '', third = ''] = DATE.exec(text) ?? []
  if (first.length === 4) return realDate(first, second, third)
  if (third.length !== 4) return undefined
  const dayFirst = realDate(third, second, first)
  const monthFirst = realDate(third, first, second)
  if (dateOrder !== undefined) return dateOrder === 'dmy' ? dayFirst : monthFirst
  if (dayFirst === undefined || monthFirst === undefined || dayFirst === monthFirst) return dayFirst ?? monthFirst
  return new Problem('ambiguousDate', { first: dayFirst, second: monthFirst })
}

function realDate (year: string, month: string, day: string): string | undefined {
  const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
  return year !== '0000' && new Date(`${date}T00:00Z`).toJSON()?.startsWith(date) ? date : undefined
}

function parseTime (text: string): { clock: string, fraction: string, zone: string | undefined } | undefined {
  const [, hours, minutes, seconds = '00', fraction, half, zone] = TIME.exec(text) ?? []
  if (hours === undefined || (minutes === undefined && half === undefined)) return undefined
  let hour = Number(hours)
  if (half !== undefined) hour = hour < 1 || hour > 12 ? 24 : hour % 12 + (half.toLowerCase() === 'p' ? 12 : 0)
  if (hour > 23 || Number(minutes) > 59 || Number(seconds) > 59) return undefined
  return {
    clock: `${String(hour).padStart(2, '0')}:${minutes ?? '00'}:${seconds}`,
    fraction: fraction === undefined ? '' : `.${fraction}`,
    zone: zone?.toUpperCase().replace(/^(...):?(..)?$/, (_, start: string, end = '00') => `${start}:${end}`)
  }
}

/** A number that puts values of a format in order. One with no zone counts as UTC. */
export function instantOf (value: unknown, format: string): number {
  if (value instanceof Date) return value.getTime()
  const text = parseTemporal(String(value), format.replace('iso-', ''), { timeZone: 'UTC' })
  if (text instanceof Problem) return NaN
  return Date.parse(TEMPORAL.get(format) === 'time' ? `2000-01-01T${text}` : text)
}

const clocks = new Map<string, Intl.DateTimeFormat>()

/** How far the clocks of a zone are ahead of UTC at an instant, in milliseconds. */
export function offsetAt (instant: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0
  let clock = clocks.get(timeZone)
  if (clock === undefined) clocks.set(timeZone, clock = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }))
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(clock.format(instant)) ?? []
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** An hour that comes twice is taken the first time. One that is skipped moves forward, as the clocks did. */
export function fromWallClock (wall: number, timeZone: string): number {
  const candidates = [wall - offsetAt(wall - DAY, timeZone), wall - offsetAt(wall + DAY, timeZone)]
  return candidates.find(instant => instant + offsetAt(instant, timeZone) === wall) ?? candidates[0]!
}
