// Reads dates and times as people and browsers write them, into the forms that JSON Schema names.
import type { Conventions } from './field.js'
import { Problem } from './messages.js'
import { toAscii } from './numbers.js'

/** The formats of dates and times. The `iso-` ones are those of ajv-formats that need no zone. */
export const TEMPORAL = new Map<string | undefined, 'date' | 'time' | 'dateTime'>([
  ['date', 'date'], ['time', 'time'], ['iso-time', 'time'], ['date-time', 'dateTime'], ['iso-date-time', 'dateTime']
])

const DAY = 86_400_000
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
const DATE = /^(\d{1,4})([-./])\s?(\d{1,2})\2\s?(\d{1,4})\.?$/
const TIME = /^(\d{1,2})(?:[:.h](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)?\s?(?:([ap])\.?m\.?)?\s?(z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$/i
const DATE_AND_TIME = /^(\d{1,4}[-./]\s?\d{1,2}[-./]\s?\d{1,4}\.?)(?:t|,?\s+)(.+)$/i
const ISO_DATE = /^\d{4}-\d\d-\d\d$/
const WEEK = /^(\d{4})-W(\d\d)$/
const LONGEST = 80

interface Time {
  clock: string
  fraction: string
  zone: string | undefined
}

export function parseTemporal (typed: string, format: string, conventions: Conventions): string | Problem {
  const kind = TEMPORAL.get(format)
  // As every browser and database writes it.
  const isIsoDate = kind === 'date' && ISO_DATE.test(typed)
  if (isIsoDate) return realDate(typed.slice(0, 4), typed.slice(5, 7), typed.slice(8)) ?? new Problem(kind)

  const text = typed.length > LONGEST ? '' : toAscii(typed)
  const needsZone = !format.startsWith('iso-')

  if (kind === 'date') return parseDate(text, conventions) ?? new Problem(kind)
  if (kind !== 'time') return parseDateTime(text, needsZone, conventions) ?? new Problem('dateTime')

  const time = parseTime(text)
  if (time === undefined) return new Problem(kind)

  const defaultZone = needsZone ? 'Z' : ''
  return time.clock + time.fraction + (time.zone ?? defaultZone)
}

function parseDateTime (text: string, needsZone: boolean, conventions: Conventions): string | Problem | undefined {
  const [, day = '', rest = ''] = DATE_AND_TIME.exec(text) ?? []
  const date = parseDate(day, conventions)
  const time = parseTime(rest)
  if (date === undefined || time === undefined) return undefined
  if (date instanceof Problem) return date
  if (time.zone !== undefined || !needsZone) return `${date}T${time.clock}${time.fraction}${time.zone ?? ''}`

  const wall = Date.parse(`${date}T${time.clock}Z`)
  const instant = new Date(fromWallClock(wall, conventions.timeZone)).toISOString()
  return /^\d/.test(instant) ? `${instant.slice(0, 19)}${time.fraction}Z` : undefined
}

function parseDate (text: string, { dateOrder }: Conventions): string | Problem | undefined {
  if (WEEK.test(text)) return mondayOf(text)

  const [, first = '', , second = '', third = ''] = DATE.exec(text) ?? []
  if (first.length === 4) return realDate(first, second, third)
  if (third.length !== 4) return undefined

  const dayFirst = realDate(third, second, first)
  const monthFirst = realDate(third, first, second)
  if (dateOrder !== undefined) return dateOrder === 'dmy' ? dayFirst : monthFirst
  if (dayFirst === undefined || monthFirst === undefined || dayFirst === monthFirst) return dayFirst ?? monthFirst
  return new Problem('ambiguousDate', { first: dayFirst, second: monthFirst })
}

/** Each part is digits. */
export function realDate (year: string, month: string, day: string): string | undefined {
  const isLeap = Number(year) % 4 === 0 && (Number(year) % 100 !== 0 || Number(year) % 400 === 0)
  const days = Number(month) === 2 && isLeap ? 29 : DAYS_IN_MONTH[Number(month) - 1] ?? 0
  const isReal = year !== '0000' && day.length <= 2 && month.length <= 2 && Number(day) >= 1 && Number(day) <= days

  return isReal ? `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}` : undefined
}

/** As a browser's week control writes it: `2024-W10`. A week belongs to the year of its Thursday. */
export function weekOf (date: string): string {
  const thursday = new Date(startOfWeek(Date.parse(date)) + 3 * DAY).toISOString()
  const year = thursday.slice(0, 4)
  const week = Math.floor((Date.parse(thursday) - Date.parse(`${year}-01-01`)) / (7 * DAY)) + 1
  return `${year}-W${String(week).padStart(2, '0')}`
}

function mondayOf (text: string): string | undefined {
  const [, year, week] = WEEK.exec(text) ?? []
  const monday = startOfWeek(Date.parse(`${year}-01-04`)) + (Number(week) - 1) * 7 * DAY
  const date = new Date(monday).toISOString().slice(0, 10)
  return /^\d/.test(date) && weekOf(date) === text ? date : undefined
}

function startOfWeek (midnight: number): number {
  return midnight - (new Date(midnight).getUTCDay() + 6) % 7 * DAY
}

function parseTime (text: string): Time | undefined {
  const [, hours, minutes, seconds = '00', fraction, half, zone] = TIME.exec(text) ?? []
  if (hours === undefined || (minutes === undefined && half === undefined)) return undefined

  const hour = hourOfDay(Number(hours), half)
  if (hour === undefined || Number(minutes) > 59 || Number(seconds) > 59) return undefined

  return {
    clock: `${String(hour).padStart(2, '0')}:${minutes ?? '00'}:${seconds}`,
    fraction: fraction === undefined ? '' : `.${fraction}`,
    zone: zone?.toUpperCase().replace(/^(...):?(..)?$/, (_, start: string, end = '00') => `${start}:${end}`)
  }
}

/** `half` is the "a" of a.m. or the "p" of p.m. */
function hourOfDay (hour: number, half: string | undefined): number | undefined {
  if (half === undefined) return hour > 23 ? undefined : hour
  if (hour < 1 || hour > 12) return undefined
  return hour % 12 + (half.toLowerCase() === 'p' ? 12 : 0)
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
  if (clock === undefined) {
    clock = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
    clocks.set(timeZone, clock)
  }

  const offset = /GMT([+−-])(\d+):(\d+)(?::(\d+))?/.exec(clock.format(instant))
  const [, sign, hours = 0, minutes = 0, seconds = 0] = offset ?? []
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** An hour that comes twice is taken the first time. One that is skipped moves forward, as the clocks did. */
export function fromWallClock (wall: number, timeZone: string): number {
  const candidates = [wall - offsetAt(wall - DAY, timeZone), wall - offsetAt(wall + DAY, timeZone)]
  return candidates.find(instant => instant + offsetAt(instant, timeZone) === wall) ?? candidates[0]!
}
