// Valibot, inside the `toStandardJsonSchema` of @valibot/to-json-schema.
import type { Schema } from '../schema/keywords.js'
import { Problem, type ProblemKey } from '../shared/messages.js'
import { exportInput, type Issue, type Library } from './library.js'
import { addNotes, noteBigInt, noteDate, noteFile, noteMessage, notesIn, TYPE_PROBLEMS } from './notes.js'

/** A schema, or an action in a pipe. */
interface Step {
  kind: string
  type: string
  message?: unknown
  requirement?: unknown
}

interface ValibotIssue extends Issue, Partial<Omit<Step, 'message'>> {
  received?: string
}

const ACTIONS: Record<string, ProblemKey[]> = {
  non_empty: ['required', 'minLength', 'minItems'],
  min_length: ['minLength', 'minItems'],
  max_length: ['maxLength', 'maxItems'],
  length: ['minLength', 'maxLength', 'minItems', 'maxItems'],
  min_value: ['minimum', 'formatMinimum'],
  max_value: ['maximum', 'formatMaximum'],
  gt_value: ['exclusiveMinimum'],
  lt_value: ['exclusiveMaximum'],
  multiple_of: ['multipleOf'],
  integer: ['integer'],
  regex: ['pattern'],
  email: ['email'],
  url: ['uri'],
  iso_date: ['date'],
  iso_time: ['time'],
  iso_date_time: ['dateTime'],
  max_size: ['fileSize'],
  mime_type: ['fileType']
}

/** The export calls these `time` and `date-time`, though they take no zone. */
const LOCAL_TIMES: Record<string, string> = {
  iso_time: 'iso-time',
  iso_time_second: 'iso-time',
  iso_date_time: 'iso-date-time',
  iso_date_time_second: 'iso-date-time'
}

export const valibot: Library = {
  describe (schema) {
    return exportInput(schema, {
      errorMode: 'ignore',
      overrideSchema: (found: { valibotSchema: Step, jsonSchema: Schema }) => {
        return annotateSchema(found.jsonSchema, found.valibotSchema)
      },
      overrideAction: (found: { valibotAction: Step, jsonSchema: Schema }) => {
        return annotateAction(found.jsonSchema, found.valibotAction)
      }
    })
  },

  ownMessage ({ message, received }: ValibotIssue) {
    const isDefault = message.startsWith('Invalid ') && message.endsWith(`eceived ${received}`)
    return isDefault ? undefined : message
  },

  problemOf ({ type, requirement: limit }: ValibotIssue) {
    const [key] = ACTIONS[type ?? ''] ?? []
    const isBound = type?.endsWith('_value') || type?.endsWith('_length')
    return key !== undefined && isBound && typeof limit === 'number' ? new Problem(key, { limit }) : undefined
  }
}

function annotateSchema (schema: Schema, { type, message }: Step): Schema {
  if (type === 'date') noteDate(schema)
  if (type === 'bigint') noteBigInt(schema)
  if (type === 'file' || type === 'blob') noteFile(schema, {})

  noteMessage(schema, TYPE_PROBLEMS, message)
  return schema
}

function annotateAction (schema: Schema, { kind, type, message, requirement }: Step): Schema {
  if (type === 'max_size') noteFile(schema, { maxSize: Number(requirement) })
  if (type === 'mime_type') noteFile(schema, { accept: requirement as string[] })
  if (Object.hasOwn(LOCAL_TIMES, type)) schema.format = LOCAL_TIMES[type]
  if (type === 'iso_time' || type === 'iso_date_time') addNotes(schema, { inputType: 'minutes' })

  if (requirement instanceof Date) {
    if (type === 'min_value') noteDate(schema, requirement)
    if (type === 'max_value') noteDate(schema, undefined, requirement)
  }
  // The export copies a limit whatever its type.
  for (const keyword of ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum']) {
    if (typeof schema[keyword] !== 'number') delete schema[keyword]
  }

  const keys = ACTIONS[type]
  const isRepeated = keys?.some(key => key !== 'required' && notesIn([schema]).messages?.[key] !== undefined)
  const hasFlags = type === 'regex' && /[ims]/.test((requirement as RegExp).flags)
  const isUnknown = keys === undefined && message !== undefined && typeof requirement !== 'function'

  if (type === 'trim') addNotes(schema, { trims: true })
  else if (kind === 'transformation' || isRepeated || hasFlags || isUnknown) addNotes(schema, { serverOnly: true })

  if (keys !== undefined) noteMessage(schema, keys, message)
  if (type === 'min_length' && requirement === 1) noteMessage(schema, ['required'], message)
  return schema
}
