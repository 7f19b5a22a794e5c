// Reads the `lastmod` of a sitemap entry, which must be a date or a date and time of XML Schema.

const DATE = /\d{4}-\d\d-\d\d/
const TIME = /(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?/
const ZONE = /Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00)/
const LASTMOD = new RegExp(`^(${DATE.source})(?:T${TIME.source}(?:${ZONE.source}))?$`)

/** The text to print, if the value is a day or a moment that the calendar has. */
export function toLastmod (value: unknown): string | undefined {
  if (value instanceof Date) return hasValidYear(value) ? value.toISOString() : undefined
  if (typeof value !== 'string') return undefined

  const day = LASTMOD.exec(value)?.[1]
  return day !== undefined && isInCalendar(day) ? value : undefined
}

/** Tells a wrong date, such as "2025-13-45", from a value of another kind, such as "today". */
export function looksLikeDate (value: unknown): boolean {
  return value instanceof Date || (typeof value === 'string' && DATE.test(value))
}

/** `Date` takes 30 February for a day in March. */
function isInCalendar (day: string): boolean {
  const date = new Date(day)
  return hasValidYear(date) && date.getUTCDate() === Number(day.slice(-2))
}

/** XML Schema has no year 0, and `Date` prints a year after 9999 with a sign. An invalid date has no year. */
function hasValidYear (date: Date): boolean {
  const year = date.getUTCFullYear()
  return year >= 1 && year <= 9999
}
