// Zod 4, read through the `_zod` member that it gives to library authors.
import { wrongDefinition, type Schema } from '../schema/keywords.js'
import { formatProblem, Problem, type ProblemKey } from '../shared/messages.js'
import { exportInput, type Issue, type Library, type Result, type StandardSchema } from './library.js'
import { addNotes, noteBigInt, noteDate, noteFile, noteMessage, TYPE_PROBLEMS } from './notes.js'

type ErrorMap = (issue?: unknown) => unknown

/** The definition of a schema or a check. A format such as `z.email()` is both. */
interface Def {
  type?: string
  check?: string
  checks?: ZodType[]
  error?: ErrorMap
  format?: string
  pattern?: RegExp
  inclusive?: boolean
  value?: unknown
  minimum?: number
  maximum?: number
  mime?: string[]
  tx?: (value: unknown) => unknown
  shape?: Record<string, ZodType>
  options?: ZodType[]
  innerType?: ZodType
  element?: ZodType
  in?: ZodType
}

interface ZodType extends StandardSchema {
  _zod: { def: Def, constr: new (def: Def) => ZodType }
  optional?: () => ZodType
  safeParseAsync (value: unknown, options: { error: ErrorMap }): Promise<{ data?: unknown, error?: Result }>
}

interface ZodIssue extends Issue {
  code?: string
  format?: string
  origin?: string
  inclusive?: boolean
  minimum?: unknown
  maximum?: unknown
}

/** The message of each issue that its author did not word. */
const UNWORDED = '\0'

const CHECKS: Record<string, ProblemKey[]> = {
  min_length: ['minLength', 'minItems'],
  max_length: ['maxLength', 'maxItems'],
  length_equals: ['minLength', 'maxLength', 'minItems', 'maxItems'],
  greater_than: ['minimum', 'exclusiveMinimum', 'formatMinimum'],
  less_than: ['maximum', 'exclusiveMaximum', 'formatMaximum'],
  multiple_of: ['multipleOf'],
  number_format: ['integer'],
  string_format: ['email', 'uri', 'format', 'pattern', 'date', 'time', 'dateTime'],
  max_size: ['fileSize'],
  mime_type: ['fileType']
}

export const zod: Library = {
  describe (schema) {
    return exportInput(schema, {
      unrepresentable: 'any',
      override ({ zodSchema, jsonSchema }: { zodSchema: ZodType, jsonSchema: Schema }) {
        annotate(jsonSchema, defOf(zodSchema))
      }
    })
  },

  /** The standard's `validate` starts each async refinement twice, and a rejection of the first ends the process. */
  async validate (schema, value) {
    const error: ErrorMap = issue => globalMessages()?.(issue) ?? UNWORDED
    const result = await (schema as ZodType).safeParseAsync(value, { error })
    return { value: result.data, issues: result.error?.issues }
  },

  ownMessage: ({ message }) => message === UNWORDED ? undefined : message,

  problemOf ({ code, format, origin, inclusive, minimum, maximum }: ZodIssue) {
    if (code === 'invalid_format') return format === 'url' ? new Problem('uri') : formatProblem(format)

    const bound = minimum ?? maximum
    if (bound === undefined) return undefined

    const limit = Number(bound)
    const isLow = code === 'too_small'
    if (origin === 'string') return new Problem(isLow ? 'minLength' : 'maxLength', { limit })
    if (origin === 'array') return new Problem(isLow ? 'minItems' : 'maxItems', { limit })
    if (origin !== 'number' && origin !== 'bigint') return undefined
    if (inclusive) return new Problem(isLow ? 'minimum' : 'maximum', { limit })
    return new Problem(isLow ? 'exclusiveMinimum' : 'exclusiveMaximum', { limit })
  },

  withOptional: (schema, keys) => withOptional(schema as ZodType, keys)
}

function defOf (schema: ZodType): Def {
  return schema._zod.def
}

/** What the app gave to `z.config`. */
function globalMessages (): ErrorMap | undefined {
  const { __zod_globalConfig: config } = globalThis as { __zod_globalConfig?: { customError?: ErrorMap } }
  return config?.customError
}

function annotate (schema: Schema, def: Def): void {
  if (def.type === 'set' || def.type === 'map') {
    throw wrongDefinition(`A form cannot edit a \`z.${def.type}()\`.`, 'Use `z.array()`, and transform it.')
  }

  const checks = [...def.check === undefined ? [] : [def], ...(def.checks ?? []).map(defOf)]
  annotateType(schema, def, checks)
  annotateMessages(schema, def, checks)

  const hasFlags = checks.some(({ pattern }) => /[ims]/.test(pattern?.flags ?? ''))
  const isPreprocessed = def.in !== undefined && defOf(def.in).type === 'transform'
  if (hasFlags || isPreprocessed || def.type === 'catch' || globalMessages()) addNotes(schema, { serverOnly: true })

  // A check that follows a change sees another text than the one that was typed.
  for (const [index, { tx }] of checks.entries()) {
    const isChecked = checks.slice(index).some(({ check = '' }) => Object.hasOwn(CHECKS, check))
    if (tx === undefined || !isChecked) continue

    const isTrim = index === 0 && /^\(?(\w+)\)? ?=> ?\1\.trim\(\)$/.test(String(tx))
    addNotes(schema, isTrim ? { trims: true } : { serverOnly: true })
  }
}

function annotateType (schema: Schema, { type, format }: Def, checks: Def[]): void {
  const find = (name: string): Def | undefined => checks.findLast(({ check }) => check === name)

  if (type === 'bigint') noteBigInt(schema)
  if (type === 'date') noteDate(schema, find('greater_than')?.value, find('less_than')?.value)
  if (format === 'time') schema.format = 'iso-time'
  if (format === 'datetime') schema.format ??= 'iso-date-time'

  if (type === 'file') {
    // The export says these of the bytes, where we would read them of the name.
    for (const keyword of ['format', 'minLength', 'maxLength', 'anyOf']) delete schema[keyword]
    noteFile(schema, { maxSize: find('max_size')?.maximum, accept: find('mime_type')?.mime })
  }

  // Each whole number has these.
  if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum
}

function annotateMessages (schema: Schema, def: Def, checks: Def[]): void {
  const known = checks.filter(({ check = '' }) => Object.hasOwn(CHECKS, check))
  noteMessage(schema, TYPE_PROBLEMS, messageOf(def.error))

  for (const { check = '', minimum, error = def.error } of known) {
    const isNotEmpty = check === 'min_length' && minimum === 1
    noteMessage(schema, [...CHECKS[check] ?? [], ...isNotEmpty ? ['required' as const] : []], messageOf(error))
  }

  const isRepeated = new Set(known.map(({ check }) => check)).size < known.length
  if (isRepeated && known.some(({ error }) => error !== undefined)) addNotes(schema, { serverOnly: true })
}

/** Zod keeps a fixed message as a function with no parameter. Any other function is given back. */
function messageOf (error: ErrorMap | undefined): unknown {
  return error?.length === 0 && /^\(\) ?=> ?[\w.]+$/.test(String(error)) ? error() : error
}

function withOptional (schema: ZodType, keys: string[]): ZodType | undefined {
  const def = defOf(schema)
  const [key, ...rest] = keys
  if (key === undefined) return schema.optional?.()

  // A copy of the definition keeps the refinements.
  const changed = (change: Def): ZodType => new schema._zod.constr({ ...def, ...change })

  if (def.shape !== undefined) {
    const field = def.shape[key]
    if (field === undefined) return schema

    const optional = withOptional(field, rest)
    return optional && changed({ shape: { ...def.shape, [key]: optional } })
  }

  if (def.options !== undefined) {
    const options = def.options.map(option => withOptional(option, keys) ?? option)
    return changed({ options })
  }

  for (const name of ['element', 'innerType', 'in'] as const) {
    const inner = def[name] && withOptional(def[name], name === 'element' ? rest : keys)
    if (inner !== undefined) return changed({ [name]: inner })
  }
  return undefined
}
