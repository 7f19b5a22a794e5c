// What a schema library knows of a field and JSON Schema cannot say. It travels in the export, under one keyword.
import { isRecord } from '../../support/checks.js'
import type { Messages } from '../messages.js'
import type { Schema } from '../schema/keywords.js'
import type { FileRules, InputType, Pattern } from '../shared/field.js'
import type { ProblemKey } from '../shared/messages.js'

export interface Notes {
  inputType?: InputType
  file?: FileRules
  /** The author's own messages. */
  messages?: Messages
  shape?: Pattern
  trims?: boolean
  serverOnly?: boolean
}

const NOTES = '~form'
const DAY = 86_400_000

/** The problems that a message for a wrong type stands for. */
export const TYPE_PROBLEMS: ProblemKey[] = [
  'required', 'accept', 'invalid', 'number', 'integer', 'date', 'enum', 'file'
]

/** The outermost schema comes first, and wins. */
export function notesIn (schemas: Schema[]): Notes {
  return Object.assign({}, ...schemas.map(schema => schema[NOTES]).filter(isRecord).toReversed())
}

export function addNotes (schema: Schema, notes: Notes): void {
  schema[NOTES] = { ...notesIn([schema]), ...notes }
}

/** A message that is computed cannot be sent to the browser, and nor can two for one kind of problem. */
export function noteMessage (schema: Schema, keys: ProblemKey[], message: unknown): void {
  if (message === undefined) return
  if (typeof message !== 'string' || message === '') return addNotes(schema, { serverOnly: true })

  const messages = { ...notesIn([schema]).messages, ...Object.fromEntries(keys.map(key => [key, message])) }
  addNotes(schema, { messages })
}

/** A `Date`, which is edited as a day unless the author gave it the format `date-time`. */
export function noteDate (schema: Schema, earliest?: unknown, latest?: unknown): void {
  schema.type = 'string'
  schema.format ??= 'date'
  addNotes(schema, { inputType: 'date' })

  const step = schema.format === 'date' ? DAY : 1
  const print = (time: number): string => new Date(time).toISOString().slice(0, step === DAY ? 10 : undefined)
  if (earliest !== undefined) schema.formatMinimum = print(Math.ceil(Number(earliest) / step) * step)
  if (latest !== undefined) schema.formatMaximum = print(Number(latest))
}

export function noteBigInt (schema: Schema): void {
  schema.type = 'integer'
  addNotes(schema, { inputType: 'bigint' })
}

export function noteFile (schema: Schema, rules: FileRules): void {
  schema.type = 'string'
  addNotes(schema, { file: { ...notesIn([schema]).file, ...rules } })
}
