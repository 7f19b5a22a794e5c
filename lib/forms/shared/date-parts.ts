// Reads a date that was typed into three boxes.
import { realDate } from './dates.js'
import type { Conventions } from './field.js'
import { Problem, type ProblemKey } from './messages.js'
import { toAscii } from './numbers.js'

export const DATE_PARTS = ['day', 'month', 'year'] as const
export type DatePart = typeof DATE_PARTS[number]
export type DateParts = Record<DatePart, string>

/** The parts that each message is about. Any other message is about the whole date. */
export const WRONG_PARTS = new Map<ProblemKey, DatePart[]>([
  ['missingDay', ['day']],
  ['missingMonth', ['month']],
  ['missingYear', ['year']],
  ['missingDayMonth', ['day', 'month']],
  ['missingDayYear', ['day', 'year']],
  ['missingMonthYear', ['month', 'year']],
  ['shortYear', ['year']]
])

const ENGLISH = 'january february march april may june july august september october november december'.split(' ')
const SHORTEST_NAME = 3

/** At least one part is filled. */
export function joinParts (parts: DateParts, conventions: Conventions): string | Problem {
  const missing = DATE_PARTS.filter(part => toAscii(parts[part]) === '').join()
  const found = [...WRONG_PARTS].find(([, wrong]) => wrong.join() === missing)
  if (found !== undefined) return new Problem(found[0])

  const year = toAscii(parts.year)
  if (/^\d{1,3}$/.test(year)) return new Problem('shortYear')

  const day = toAscii(parts.day).replace(/(?:\.|st|nd|rd|th)$/i, '')
  const month = monthNumber(toAscii(parts.month).replace(/\.$/, ''), conventions)
  const isNumbers = /^\d{4} \d\d? \d\d?$/.test(`${year} ${month} ${day}`)
  const date = isNumbers ? realDate(year, month, day) : undefined
  return date ?? new Problem('realDate')
}

/** A name may be cut short, as long as only one month starts so. */
function monthNumber (text: string, { months = [] }: Conventions): string {
  if (/^\d+$/.test(text)) return text

  const typed = simplified(text)
  const fits = (name: string): boolean => {
    return simplified(name) === typed || (typed.length >= SHORTEST_NAME && simplified(name).startsWith(typed))
  }

  for (const names of [months, ENGLISH.map(name => [name])]) {
    const numbers = names.flatMap((spellings, index) => spellings.some(fits) ? [index + 1] : [])
    if (numbers.length === 1) return String(numbers[0])
  }
  return ''
}

function simplified (name: string): string {
  return name.normalize('NFD').replace(/[\u0300-\u036f]/g, '').toLowerCase()
}
