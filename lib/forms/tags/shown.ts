// What each type of <input> can show of a value. A browser blanks or changes a value that does not fit the type.
import type { Attributes } from '../../html/attributes.js'
import type { ModelEntry } from '../entries.js'
import type { ModelField } from '../model.js'
import { nativeTime, repeatedHour } from '../print-dates.js'
import { DECIMAL, isSecret, typedText } from '../print.js'
import type { Region } from '../region.js'
import { realDate, TEMPORAL, weekOf } from '../shared/dates.js'
import { isMultiple } from '../shared/numbers.js'

export interface Shown {
  value: string
  /** The whole value, where the control shows only a part of it. `before` and `after` complete a new part. */
  saved?: string
  before?: string
  after?: string
}

const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,3})?)?`
const MONTH = String.raw`\d{4}-(?:0[1-9]|1[0-2])`

/** The text that each control for dates and times takes. */
const TIME_CONTROLS = new Map([
  ['date', new RegExp(String.raw`^${MONTH}-\d\d$`)],
  ['month', new RegExp(`^${MONTH}$`)],
  ['week', /^\d{4}-W(?:0[1-9]|[1-4]\d|5[0-3])$/],
  ['time', new RegExp(`^${TIME}$`)],
  ['datetime-local', new RegExp(String.raw`^${MONTH}-\d\d[T ]${TIME}$`)]
])

/** A new value is completed from these. */
const SAMPLES = { date: '2000-01-01', time: '00:00', dateTime: '2000-01-01T00:00' }

export function isTimeControl (type: string): boolean {
  return TIME_CONTROLS.has(type)
}

/** Undefined if a control of this type cannot hold the entry's value. `attrs` has the bounds of a range. */
export function shownIn (type: string, entry: ModelEntry, region: Region, attrs: Attributes): Shown | undefined {
  const { field } = entry
  if (isTimeControl(type) && TEMPORAL.has(field.format) && !isSecret(field)) return shownTime(type, entry, region)

  const text = typedText(entry, region)
  if (text === '' || type === 'password') return { value: '' }
  if (type === 'number' || type === 'range') return shownNumber(type, entry, attrs)
  if (type === 'color') return shownColor(text)
  if (isTimeControl(type)) return isTimeText(type, text) ? { value: text } : undefined

  // No <input> keeps a line break.
  return /[\r\n]/.test(text) ? { value: text.replace(/[\r\n]+/g, ' ').trim(), saved: text } : { value: text }
}

/** A colour picker and a slider cannot be blank. They start where a browser would, and that counts as no value. */
export function shownForBlank (type: string, attrs: Attributes): Shown | undefined {
  if (type === 'color') return { value: '#000000', saved: '' }
  if (type !== 'range') return undefined

  const { min, max, step } = rangeOf(attrs)
  const half = Math.max(max - min, 0) / 2
  const middle = min + (step === undefined ? half : Math.round(half / step) * step)
  return { value: String(Number(middle.toPrecision(12))), saved: '' }
}

export function timeBounds (type: string, field: ModelField, region: Region): Record<string, string | undefined> {
  function bound (limit: string | undefined): string | undefined {
    const wall = limit === undefined ? undefined : nativeTime(field, limit, region)
    return wall === undefined ? undefined : partOf(type, field, wall)?.value
  }

  return { min: bound(field.constraints.formatMinimum), max: bound(field.constraints.formatMaximum) }
}

function shownNumber (type: string, { value, unreadable }: ModelEntry, attrs: Attributes): Shown | undefined {
  const text = String(value)
  if (unreadable || !DECIMAL.test(text)) return undefined
  if (type === 'number') return { value: text }

  // A slider moves its value into its range, and onto a step.
  const { min, max, step } = rangeOf(attrs)
  const number = Number(text)
  const isOnStep = step === undefined || isMultiple(Number((number - min).toPrecision(12)), step)
  return number >= min && number <= max && isOnStep ? { value: text } : undefined
}

function rangeOf (attrs: Attributes): { min: number, max: number, step: number | undefined } {
  const [min = 0, max = 100, step = 0] = ['min', 'max', 'step'].map(name => {
    const given = Number(attrs.get(name) ?? NaN)
    return Number.isFinite(given) ? given : undefined
  })
  return { min, max, step: step > 0 ? step : undefined }
}

function shownColor (text: string): Shown | undefined {
  if (!/^#[\da-f]{6}$/i.test(text)) return undefined

  const value = text.toLowerCase()
  return value === text ? { value } : { value, saved: text }
}

function isTimeText (type: string, text: string): boolean {
  const [, year, month = '', day = ''] = /^(\d{4})-(\d\d)-(\d\d)/.exec(text) ?? []
  const isReal = year === undefined || realDate(year, month, day) !== undefined
  return isReal && TIME_CONTROLS.get(type)?.test(text) === true
}

function shownTime (type: string, { field, value, unreadable }: ModelEntry, region: Region): Shown | undefined {
  if (unreadable) return undefined

  if (value === undefined || value === null || value === '') {
    const sample = partOf(type, field, SAMPLES[TEMPORAL.get(field.format) ?? 'date'])
    // A time alone is no date and time, so there the visitor is told what is missing.
    const after = sample?.after
    return sample && { value: '', saved: after ? '' : undefined, after }
  }

  const wall = nativeTime(field, value, region)
  if (wall === undefined || repeatedHour(field, value, region) !== undefined) return undefined

  // Databases keep microseconds.
  const isFiner = typeof value === 'string' && /:\d\d\.\d{3}\d*[1-9]/.test(value)
  const part = partOf(type, field, wall)
  if (part === undefined || (part.value === wall && !isFiner)) return part
  return { ...part, saved: isFiner ? value : wall }
}

/** `wall` is a value of the field, as `nativeTime` gives it. */
function partOf (type: string, { format }: ModelField, wall: string): Shown | undefined {
  const kind = TEMPORAL.get(format)
  if (kind === 'time') return type === 'time' ? { value: wall } : undefined

  if (kind === 'date' && type === 'date') return { value: wall }

  const [date = '', time] = wall.split('T')
  const rest = time === undefined ? '' : `T${time}`

  switch (type) {
    case 'date': return { value: date, after: rest }
    case 'month': return { value: date.slice(0, 'YYYY-MM'.length), after: `-01${rest}` }
    case 'week': return time === undefined ? { value: weekOf(date) } : undefined
    case 'time': return time === undefined ? undefined : { value: time, before: `${date}T` }
    default: return time === undefined ? undefined : { value: wall }
  }
}
