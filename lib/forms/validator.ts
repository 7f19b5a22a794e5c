// Validates converted data with an Ajv of our own, and turns its errors into the problems of entries.
import { Ajv2019, type ErrorObject, type ValidateFunction } from 'ajv/dist/2019.js'
import { Ajv2020 } from 'ajv/dist/2020.js'
import { fullFormats } from 'ajv-formats/dist/formats.js'
import { isRecord } from '../support/checks.js'
import { isFault, messageOf } from '../support/errors.js'
import {
  isNull, keysOf, listAt, patternOf, pointerKeys, propertyOf, valuesOf, wrongDefinition, type Schema,
  type SchemaReader
} from './schema.js'
import { parseUri, URI_FORMATS } from './shared/convert.js'
import { TEMPORAL } from './shared/dates.js'
import { childOf, isCheckbox, type Entry } from './shared/field.js'
import { isUnique, isWithin, TEMPORAL_BOUNDS, type TemporalBound } from './shared/keywords.js'
import { Problem, type ProblemKey } from './shared/messages.js'
import { isMultiple } from './shared/numbers.js'
import { demand } from './shared/rules.js'

/** Adds what the schema finds wrong with `data` to the entries under `root`. */
export type Validator = (data: unknown, root: Entry) => void

const WITH_LIMIT = new Set([
  'minLength', 'maxLength', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'minItems', 'maxItems',
  ...Object.keys(TEMPORAL_BOUNDS)
])
const SCHEMA_MAPS = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies', '$defs', 'definitions']
const DATA_KEYWORDS = ['const', 'enum', 'default', 'examples', 'pattern']

export function compileValidator (schema: Schema, reader: SchemaReader): Validator {
  let validate: ValidateFunction
  try {
    const copy = rewrite(schema, reader, new Set()) as Schema
    validate = createAjv(JSON.stringify(copy).includes('"prefixItems":')).compile(copy)
  } catch (error) {
    throw isFault(error) ? error : wrongDefinition(`The schema is not valid: ${messageOf(error)}.`, 'Correct the schema.', error)
  }
  return (data, root) => {
    if (validate(data)) return
    const errors = validate.errors!
    // They hold the data, which is not to outlive its request.
    validate.errors = null
    for (const error of errors) report(error, root)
  }
}

function createAjv (hasPrefixItems: boolean): Ajv2019 {
  // Formats also name templates, so an unknown one is no mistake. Keywords are still checked as they compile.
  const options = { allErrors: true, verbose: true, ownProperties: true, strict: false, logger: false, meta: false, validateSchema: false } as const
  const ajv = hasPrefixItems ? new Ajv2020(options) : new Ajv2019(options)
  for (const [name, format] of Object.entries(fullFormats)) ajv.addFormat(name, format)
  for (const name of URI_FORMATS) ajv.addFormat(name, (text: string) => parseUri(text, name) !== undefined)
  const replace = <T>(keyword: string, type: 'string' | 'number' | 'array', make: (value: never, parent: Schema) => (data: T) => boolean): void => {
    ajv.removeKeyword(keyword).addKeyword({ keyword, type, errors: false, compile: make as never })
  }
  replace('multipleOf', 'number', (step: number) => {
    if (!Number.isFinite(step) || step <= 0) throw new Error('multipleOf must be a number above 0')
    return (value: number) => isMultiple(value, step)
  })
  replace('uniqueItems', 'array', (wanted: boolean) => (items: unknown[]) => !wanted || isUnique(items))
  replace('pattern', 'string', (pattern: unknown) => {
    const { source, flags } = patternOf(pattern)
    const expression = new RegExp(source, flags)
    return (text: string) => expression.test(text)
  })
  for (const keyword of Object.keys(TEMPORAL_BOUNDS) as TemporalBound[]) {
    replace(keyword, 'string', (limit: string, { format }) => {
      if (!TEMPORAL.has(format as string)) throw new Error(`${keyword} needs the format of a date or a time beside it`)
      return (text: string) => isWithin(keyword, text, limit, format as string)
    })
  }
  return ajv
}

/** Copies a schema, with each union in a form that means the same but fails with errors that a person can use. */
function rewrite (value: unknown, reader: SchemaReader, ids: Set<unknown>): unknown {
  if (Array.isArray(value)) return value.map(item => rewrite(item, reader, ids))
  if (!isRecord(value)) return value
  // TypeBox repeats a recursive type, with its `$id`, wherever it is used.
  if (typeof value.$id === 'string' && ids.has(value.$id)) return { $ref: value.$id }
  ids.add(value.$id)
  const { anyOf, oneOf, $schema, $async, ...rest } = value
  const copy: Schema = {}
  for (const [keyword, inner] of Object.entries(rest)) {
    if (DATA_KEYWORDS.includes(keyword)) copy[keyword] = inner
    else if (!SCHEMA_MAPS.includes(keyword) || !isRecord(inner)) copy[keyword] = rewrite(inner, reader, ids)
    else copy[keyword] = Object.fromEntries(Object.entries(inner).map(([key, each]) => [key, rewrite(each, reader, ids)]))
  }
  for (const keyword of ['anyOf', 'oneOf']) {
    if (Array.isArray(value[keyword])) copy.allOf = [...listAt(copy, 'allOf'), rewriteUnion(keyword, value[keyword], reader, ids)]
  }
  return copy
}

function rewriteUnion (keyword: string, union: unknown[], reader: SchemaReader, ids: Set<unknown>): unknown {
  const others = union.filter(branch => !isNull(branch))
  if (others.length < union.length) return { if: { type: 'null' }, else: others.length > 0 && rewriteUnion(keyword, others, reader, ids) }
  const copies = rewrite(union, reader, ids) as unknown[]
  if (copies.length === 1) return copies[0]
  const branches = union.map(branch => reader.parts([branch]).sure)
  const tagsAt = (key: string): unknown[][] => branches.map(branch => valuesOf(reader.parts(propertyOf(branch, key)).sure) ?? [])
  const key = keysOf(branches[0] ?? []).find(each => {
    const tags = tagsAt(each)
    const required = branches.every(branch => branch.some(schema => listAt(schema, 'required').includes(each)))
    return required && tags.every(own => own.length > 0) && isUnique(tags.flat())
  })
  // Under `not`, Ajv gives one error for the union, and none for each branch that the user never meant.
  if (key === undefined) return { not: { not: { [keyword]: copies } } }
  const tags = tagsAt(key)
  const tagged = (values: unknown[]): Schema => ({ type: 'object', required: [key], properties: { [key]: { enum: values } } })
  return { allOf: [tagged(tags.flat()), ...copies.map((then, index) => ({ if: tagged(tags[index]!), then }))] }
}

function report (error: ErrorObject, root: Entry): void {
  const { keyword, params } = error
  if (keyword === 'if') return
  let entry = root
  for (const key of pointerKeys(error.instancePath)) entry = childOf(entry, key) ?? entry
  if (entry.locked || entry.unreadable) return
  if (entry.field.kind === 'json') return add(entry, new Problem('invalid'))
  const named = childOf(entry, String(params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty ?? ''))
  if (named === undefined) return add(entry, problemOf(error, entry))
  if (params.missingProperty !== undefined) return demand(named)
  // The form shows the fields of every branch of a union. Those of the others are unknown to this one.
  delete (entry.value as Schema | undefined)?.[named.field.key]
}

function add (entry: Entry, problem: Problem): void {
  if (!entry.problems.some(({ key }) => key === problem.key || key === 'required' || key === 'accept')) entry.problems.push(problem)
}

function problemOf ({ keyword, schema }: ErrorObject, entry: Entry): Problem {
  if (WITH_LIMIT.has(keyword)) return new Problem(keyword as ProblemKey, { limit: schema as number | string })
  if (keyword === 'pattern' || keyword === 'uniqueItems') return new Problem(keyword)
  if (keyword === 'format') return new Problem(schema === 'email' ? 'email' : 'format')
  if (keyword === 'enum' || keyword === 'const') return new Problem(!isCheckbox(entry.field) ? 'enum' : entry.value ? 'invalid' : 'accept')
  const union = keyword === 'not' && isRecord(schema) && isRecord(schema.not) ? schema.not : {}
  for (const key of ['anyOf', 'oneOf'] as const) {
    // The usual way to ask for an email address or a phone number.
    const wanted = listAt(union, key).map(branch => isRecord(branch) && Object.keys(branch).length === 1 ? listAt(branch, 'required') : [])
    const labels = wanted.map(keys => keys.length === 1 ? childOf(entry, String(keys[0]))?.field.label : undefined)
    if (labels.length > 0 && !labels.includes(undefined)) return new Problem(key, {}, { fields: labels as string[] })
  }
  return new Problem('invalid')
}
