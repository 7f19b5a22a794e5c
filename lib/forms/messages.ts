// The default messages, and the choice among the field's, the form's, the app's and ours.
import { isSafe, type Markup } from '../html/markup.js'
import { rule, shape } from '../support/checks.js'
import type { ProblemKey } from './shared/messages.js'

/** A message is text, unless it was made with `html`. */
export type Message = string | Markup

export const PROBLEMS: Record<ProblemKey, string> = {
  required: '{label} is required',
  accept: '{label} must be ticked',
  invalid: '{label} is not valid',
  number: '{label} must be a number',
  integer: '{label} must be a whole number',
  tooLarge: '{label} has too many digits',
  ambiguousNumber: '{label} is ambiguous: write {first} or {second}',
  date: '{label} must be a real date, such as 2024-12-31',
  time: '{label} must be a time, such as 14:30',
  dateTime: '{label} must be a real date and time, such as 2024-12-31 14:30',
  ambiguousDate: '{label} is ambiguous: write {first} or {second} (year, month, day)',
  missingDay: '{label} must include a day',
  missingMonth: '{label} must include a month',
  missingYear: '{label} must include a year',
  missingDayMonth: '{label} must include a day and month',
  missingDayYear: '{label} must include a day and year',
  missingMonthYear: '{label} must include a month and year',
  shortYear: '{label} must include a year of 4 digits',
  realDate: '{label} must be a real date',
  file: '{label} must be a file',
  fileEmpty: '{label} must not be an empty file',
  fileSize: '{label} must be no larger than {limit} {unit}',
  fileType: '{label} must be a file of one of these types: {types}',
  fileCount: 'Choose at most {limit} files in all',
  email: '{label} must be an email address, such as name@example.com',
  uri: '{label} must be a web address, such as https://example.com',
  json: '{label} must be valid JSON',
  enum: '{label} must be one of the choices',
  format: '{label} is not in the right format',
  minLength: '{label} must be at least {limit} characters',
  maxLength: '{label} must be at most {limit} characters',
  pattern: '{label} is not in the right format',
  minimum: '{label} must be {limit} or more',
  exclusiveMinimum: '{label} must be more than {limit}',
  maximum: '{label} must be {limit} or less',
  exclusiveMaximum: '{label} must be less than {limit}',
  multipleOf: '{label} must be a multiple of {limit}',
  formatMinimum: '{label} must be {limit} or later',
  formatExclusiveMinimum: '{label} must be after {limit}',
  formatMaximum: '{label} must be {limit} or earlier',
  formatExclusiveMaximum: '{label} must be before {limit}',
  minItems: '{label} must have at least {limit}',
  maxItems: '{label} must have at most {limit}',
  uniqueItems: '{label} must not have the same entry twice',
  anyOf: 'Fill in at least one of: {fields}',
  oneOf: 'Fill in exactly one of: {fields}',
  above: '{label} must be more than {other}',
  atLeast: '{label} must not be less than {other}',
  below: '{label} must be less than {other}',
  atMost: '{label} must not be more than {other}',
  equals: '{label} must match {other}',
  differs: '{label} must differ from {other}'
}

/** The words that our templates print. */
const WORDS = {
  summary: 'There is a problem',
  add: 'Add to {label}',
  remove: 'Remove',
  yes: 'Yes',
  no: 'No',
  empty: 'Not given',
  chooseAgain: '{label}: choose the file again',
  day: 'Day',
  month: 'Month',
  year: 'Year',
  error: 'Error'
}

export type MessageKey = ProblemKey | keyof typeof WORDS

/** Messages by name, each in place of a default. */
export type Messages = Partial<Record<MessageKey, Message>>

export const DEFAULTS: Record<MessageKey, string> = { ...PROBLEMS, ...WORDS }

export const DEFAULTS_FOR_DATES: Messages = {
  above: '{label} must be after {other}',
  atLeast: '{label} must not be before {other}',
  below: '{label} must be before {other}',
  atMost: '{label} must not be after {other}'
}

export function isMessage (value: unknown): value is Message {
  return (typeof value === 'string' && value !== '') || isSafe(value)
}

const message = rule('text, or markup made with `html`', isMessage)

export const checkMessages = shape(Object.fromEntries(Object.keys(DEFAULTS).map(key => [key, message])))
