// Builds the tree of fields from a schema.
import { isRecord, show } from '../support/checks.js'
import type { Messages } from './messages.js'
import {
  firstOf, keysOf, listAt, patternOf, propertyOf, valuesOf, wrongDefinition, type Parts, type Schema,
  type SchemaReader
} from './schema.js'
import type { Choice, Constraints, Field, Kind, Scalar } from './shared/field.js'
import { fieldName, KEEP, PLAIN, REMOVE, rowName } from './shared/names.js'
import type { FieldOptions } from './types.js'

/** A field, with what only the server knows of it. */
export interface ModelField extends Field {
  /** As `fields` names it: `links[].url`. */
  path: string
  /** Its keywords in one object, with references followed. */
  schema: Schema
  template?: string
  access?: FieldOptions['access']
  messages?: Messages
  /** The fields that its `requiredIf` and `compare` name. */
  dependsOn?: ModelField[]
  /** TypeBox's `Refine` checks. */
  refinements: Array<{ check (value: unknown): boolean, error (value: unknown): string }>
}

/** Where a field stands, and the schemas that its parent gives it. */
interface Place {
  key: string
  path: string
  label: string
  required: boolean
  sure: unknown[]
  /** These give it a type and choices, but no constraints, since they may not apply. */
  maybe: unknown[]
  /** The schemas in `maybe` are a union's, so together they list every value that it can have. */
  exhaustive?: boolean
  row?: boolean
}

/** A data model in which everything refers to everything has more paths than any memory holds. */
const MOST_FIELDS = 20_000
const RESERVED = [REMOVE, KEEP, PLAIN, '__proto__']
const BOUNDS = [
  'minLength', 'maxLength', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'minItems', 'maxItems', 'uniqueItems',
  'formatMinimum', 'formatMaximum', 'formatExclusiveMinimum', 'formatExclusiveMaximum'
]

/** The labels of a boolean that is chosen from a list are the messages of these names. */
const YES_OR_NO: Choice[] = [{ value: true, label: 'yes' }, { value: false, label: 'no' }]

export function buildModel (schema: Schema, reader: SchemaReader): ModelField {
  const root = build({ key: '', path: '', label: 'This form', required: true, sure: [schema], maybe: [] }, { reader, built: 0 }, new Map())
  if (root.kind !== 'object') {
    throw wrongDefinition('The schema of a form must be that of an object with properties.', 'Give it `type: "object"` and `properties`.')
  }
  return Object.assign(root, { nullable: false })
}

/** Every field once, a parent before its children. */
export function allFields (root: ModelField): ModelField[] {
  const found = new Set([root])
  for (const field of found) for (const child of childrenOf(field)) found.add(child)
  return [...found]
}

export function childrenOf (field: ModelField): ModelField[] {
  return field.item === undefined ? field.fields : [field.item]
}

/** `open` has the fields that are being built, by their schema, which is how a schema that contains itself ends. */
function build (place: Place, job: { reader: SchemaReader, built: number }, open: Map<unknown, ModelField[]>): ModelField {
  const { reader } = job
  const identity = place.sure[0] ?? place.maybe[0]
  const again = open.get(identity)?.find(({ key }) => key === place.key)
  if (again !== undefined) return Object.assign(again, { recursive: true })
  if (++job.built > MOST_FIELDS) {
    throw wrongDefinition(`The schema unfolds into more than ${MOST_FIELDS} fields, such as "${place.path}".`, 'Give the form a schema of just what it edits.')
  }
  const parts = reader.parts(place.sure)
  const loose = reader.parts(place.maybe)
  const hints = [...parts.sure, ...loose.sure]
  const all = [...hints, ...parts.branches.flat(), ...parts.maybe, ...loose.branches.flat(), ...loose.maybe]
  const choices = choicesOf(parts) ??
    (place.exhaustive ? choicesOfUnion(place.maybe.map(schema => reader.parts([schema]))) : undefined)
  const field: ModelField = {
    key: place.key,
    path: place.path,
    kind: kindOf(parts.sure, all, choices),
    label: textOf(firstOf(hints, 'title')) ?? place.label,
    format: textOf(firstOf(hints, 'format')),
    required: place.required,
    nullable: parts.nullable || (place.sure.length === 0 && loose.nullable),
    constraints: constraintsOf(parts.sure),
    schema: Object.assign({}, ...hints.toReversed()) as Schema,
    refinements: parts.sure.flatMap(schema => listAt(schema, '~refine')) as ModelField['refinements'],
    fields: []
  }
  if (field.kind !== 'boolean') field.choices = choices
  else if (choices?.length === 1 && choices[0]!.value === true) field.constraints.accept = true
  else if (choices?.some(({ value, label }) => label !== String(value))) field.choices = choices
  else if (field.nullable || place.row) field.choices = YES_OR_NO

  const inner = new Map(open).set(identity, [...open.get(identity) ?? [], field])
  if (field.kind === 'object') field.fields = placesIn(field, parts, all).map(each => build(each, job, inner))
  if (field.kind === 'array') {
    const items = (schemas: Schema[]): unknown[] => schemas.map(schema => schema.items).filter(isRecord)
    const maybe = items(all.slice(parts.sure.length))
    const item = { key: '', path: rowName(field.path, ''), label: field.label, required: true, row: true, exhaustive: parts.sure.length === 0 }
    field.item = build({ ...item, sure: items(parts.sure), maybe }, job, inner)
  }
  return field
}

export function isYesOrNo (field: Field): boolean {
  return field.choices === YES_OR_NO
}

function placesIn (group: ModelField, { sure, branches }: Parts, all: Schema[]): Place[] {
  const requires = (schemas: Schema[], key: string): boolean => schemas.some(schema => listAt(schema, 'required').includes(key))
  const keys = keysOf(all)
  const undeclared = sure.flatMap(schema => listAt(schema, 'required')).find(key => !keys.includes(key as string))
  if (undeclared !== undefined) {
    throw wrongDefinition(`The schema requires ${show(fieldName(group.path, String(undeclared)))}, which is not among its properties.`,
      'Add it to `properties`, or take it out of `required`.')
  }
  return keys.filter(key => !propertyOf(sure, key).includes(false)).map(key => {
    if (key === '' || /[.[\]\r\n]/.test(key) || RESERVED.includes(key)) {
      throw wrongDefinition(`A field cannot be named ${show(key)}.`, `Use a name without dots or brackets, other than ${RESERVED.join(', ')}.`)
    }
    const own = propertyOf(sure, key)
    const required = requires(sure, key) || (branches.length > 0 && branches.every(branch => requires(branch, key)))
    const maybe = propertyOf(all.slice(sure.length), key)
    return { key, path: fieldName(group.path, key), label: inWords(key), required, sure: own, maybe, exhaustive: own.length === 0 }
  })
}

function kindOf (sure: Schema[], all: Schema[], choices: Choice[] | undefined): Kind {
  const typesIn = (schemas: Schema[]): unknown[] => schemas.flatMap(({ type }) => type ?? []).filter(type => type !== 'null')
  const declared = typesIn(sure).length > 0 ? typesIn(sure) : typesIn(all)
  const types = new Set(declared.length > 0 ? declared : choices?.map(({ value }) => typeof value))
  if (types.has('number')) types.delete('integer')
  if (types.size > 1) return choices === undefined ? 'json' : 'string'
  const hasFields = keysOf(all).length > 0
  const items = firstOf(all, 'items')
  const [type = hasFields ? 'object' : items === undefined ? 'string' : 'array'] = types
  if (type === 'object') return hasFields ? type : 'json'
  if (type === 'array') return Array.isArray(items) || firstOf(all, 'prefixItems') !== undefined ? 'json' : type
  if (type === 'string' || type === 'number' || type === 'integer' || type === 'boolean') return type
  throw wrongDefinition(`The schema has the type ${show(type)}, which JSON has not.`, 'Use a JSON type; for a date, a string with `format: "date"`.')
}

function choicesOf ({ sure, branches }: Parts): Choice[] | undefined {
  const own = valuesOf(sure)
  if (!Array.isArray(own)) return choicesOfUnion(branches.map(branch => ({ sure: branch, maybe: [], branches: [], nullable: false })))
  const values = own.filter(value => value !== null && value !== '')
  if (values.some(value => typeof value === 'object')) return undefined
  return values.map(value => ({ value: value as Scalar, label: String(value) }))
}

/** The values of a union whose every branch lists its own. A branch with one value lends it its title. */
function choicesOfUnion (branches: Parts[]): Choice[] | undefined {
  const found = new Map<Scalar, Choice>()
  for (const branch of branches) {
    const choices = choicesOf(branch)
    if (choices === undefined) return undefined
    const title = choices.length === 1 ? textOf(firstOf(branch.sure, 'title')) : undefined
    for (const { value, label } of choices) if (!found.has(value)) found.set(value, { value, label: title ?? label })
  }
  return found.size === 0 ? undefined : [...found.values()]
}

function constraintsOf (sure: Schema[]): Constraints {
  const constraints: Constraints = Object.fromEntries(BOUNDS.map(keyword => [keyword, firstOf(sure, keyword)]).filter(([, value]) => value !== undefined))
  const pattern = firstOf(sure, 'pattern')
  if (pattern !== undefined) constraints.pattern = patternOf(pattern)
  return constraints
}

function textOf (value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined
}

/** `retirementAge` and `retirement_age` are "Retirement age"; `homeURL` and `home_url` are "Home URL". */
function inWords (key: string): string {
  const words = key
    .replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})|(\p{Ll})(\d)/gu, '$1$3$5 $2$4$6')
    .split(/[\s_-]+/)
    .filter(word => word !== '')
    .map(word => /^(?:url|id)$/i.test(word) ? word.toUpperCase() : /^\p{Lu}\P{Lu}*$/u.test(word) ? word.toLowerCase() : word)
  return words.join(' ').replace(/^./u, first => first.toUpperCase()) || key
}
