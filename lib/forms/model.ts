// Builds the tree of fields from a schema.
import { isRecord, show } from '../support/checks.js'
import { inWords } from './labels.js'
import type { Messages } from './messages.js'
import { keysOf, listAt, propertyOf, requires, textOf, wrongDefinition, type Schema } from './schema/keywords.js'
import type { Parts, SchemaReader } from './schema/reader.js'
import { choicesOf, choicesOfUnion, constraintsOf, kindOf } from './schema/values.js'
import { casesBelow, casesOf, variantsOf, type Case } from './schema/variants.js'
import type { Choice, Field, InputType, Pattern } from './shared/field.js'
import { fieldName, ID_PREFIX, KEEP, PLAIN, REMOVE, rowName, SAVED } from './shared/names.js'
import { notesIn } from './standard/notes.js'
import type { FieldOptions } from './types.js'

/** A field, with what only the server knows of it. */
export interface ModelField extends Field {
  /** As `fields` names it: `links[].url`. */
  path: string
  /** Its keywords in one object, with references followed. */
  schema: Schema
  /** For a union of objects: the keys that each branch has. */
  branchKeys: string[][]
  template?: string
  access?: FieldOptions['access']
  /** A list has those of its rows. */
  options?: FieldOptions['options']
  messages?: Messages
  inputType?: InputType
  /** A schema library's own expression for the format. */
  shape?: Pattern
  /** The fields that its `requiredIf`, `onlyIf` and `compare` name. */
  dependsOn?: ModelField[]
}

/** What a group or a list says of a field in it. */
interface Outline {
  key: string
  path: string
  label: string
  required: boolean
  sure: unknown[]
  /** These give it a type and choices, but no constraints, since they may not apply. */
  maybe: unknown[]
  cases: Case[]
  /** The schemas in `maybe` are a union's, so together they list every value that it can have. */
  exhaustive?: boolean
  isRow?: boolean
}

/** The fields that are being built, by their schema. That is how a schema that contains itself ends. */
type Open = ReadonlyMap<unknown, ModelField[]>

/** A data model in which everything refers to everything has more paths than any memory holds. */
const MOST_FIELDS = 20_000
const RESERVED = [REMOVE, KEEP, PLAIN, SAVED, ID_PREFIX, '__proto__']

/** The labels of a boolean that is chosen from a list are the messages of these names. */
export const YES_OR_NO: Choice[] = [{ value: true, label: 'yes' }, { value: false, label: 'no' }]

export function buildModel (schema: Schema, reader: SchemaReader): ModelField {
  const outline = { key: '', path: '', label: 'This form', required: true, sure: [schema], maybe: [], cases: [] }
  const root = new Builder(reader).build(outline, new Map())
  if (root.kind !== 'object') {
    throw wrongDefinition(
      'The schema of a form must be that of an object with properties.',
      'Give it `type: "object"` and `properties`.'
    )
  }

  root.nullable = false
  return root
}

/** Every field once, a parent before its children. */
export function allFields (root: ModelField): ModelField[] {
  const found = new Set([root])
  for (const field of found) {
    for (const child of childrenOf(field)) found.add(child)
  }
  return [...found]
}

export function childrenOf (field: ModelField): ModelField[] {
  return field.item === undefined ? field.fields : [field.item]
}

class Builder {
  #built = 0

  constructor (private readonly reader: SchemaReader) {}

  build (outline: Outline, open: Open): ModelField {
    const identity = outline.sure[0] ?? outline.maybe[0]
    const again = open.get(identity)?.find(({ key }) => key === outline.key)
    if (again !== undefined) return Object.assign(again, { recursive: true })

    this.#count(outline)
    const parts = this.reader.parts(outline.sure)
    const loose = this.reader.parts(outline.maybe)
    const maybe = [...loose.sure, ...parts.branches.flat(), ...parts.maybe, ...loose.branches.flat(), ...loose.maybe]
    const field = this.#describe(outline, parts, loose, maybe)

    const inner = new Map(open).set(identity, [...open.get(identity) ?? [], field])
    if (field.kind === 'object') {
      field.fields = this.#properties(field, outline, parts, maybe).map(each => this.build(each, inner))
      field.branchKeys = [...parts.branches, ...loose.branches].map(keysOf)
    } else if (field.kind === 'array') {
      field.item = this.build(this.#row(field, outline, parts, maybe), inner)
    } else {
      this.#addVariants(field, outline, parts)
    }
    return field
  }

  #count ({ path }: Outline): void {
    this.#built++
    if (this.#built <= MOST_FIELDS) return

    throw wrongDefinition(
      `The schema unfolds into more than ${MOST_FIELDS} fields, such as "${path}".`,
      'Give the form a schema of just what it edits.'
    )
  }

  #describe (outline: Outline, parts: Parts, loose: Parts, maybe: Schema[]): ModelField {
    const hints = [...parts.sure, ...loose.sure]
    const branches = outline.exhaustive ? outline.maybe.map(schema => this.reader.parts([schema])) : []
    const choices = choicesOf(parts) ?? choicesOfUnion(branches)

    const field: ModelField = {
      key: outline.key,
      path: outline.path,
      kind: kindOf(parts.sure, [...parts.sure, ...maybe], choices),
      label: textOf(hints, 'title') ?? outline.label,
      format: textOf(hints, 'format'),
      required: outline.required,
      nullable: parts.nullable || (outline.sure.length === 0 && loose.nullable),
      constraints: constraintsOf(parts.sure),
      schema: Object.assign({}, ...hints.toReversed()),
      fields: [],
      branchKeys: [],
      ...notesIn(hints)
    }

    if (field.kind !== 'boolean') field.choices = choices
    else if (choices?.length === 1 && choices[0]?.value === true) field.constraints.accept = true
    else if (choices?.some(({ value, label }) => label !== String(value))) field.choices = choices
    else if (field.nullable || outline.isRow) field.choices = YES_OR_NO
    return field
  }

  #properties (group: ModelField, outline: Outline, parts: Parts, maybe: Schema[]): Outline[] {
    const { sure, branches } = parts
    const keys = keysOf([...sure, ...maybe])
    checkRequired(group, sure, keys)

    const own = casesOf(parts, this.reader)
    const cases = own?.cases ?? outline.cases
    group.tag = own?.tag

    return keys.filter(key => !propertyOf(sure, key).includes(false)).map(key => {
      checkKey(key)
      const schemas = propertyOf(sure, key)
      const isInEachBranch = branches.length > 0 && branches.every(branch => requires(branch, key))

      return {
        key,
        path: fieldName(group.path, key),
        label: inWords(key),
        required: requires(sure, key) || isInEachBranch,
        sure: schemas,
        maybe: propertyOf(maybe, key),
        cases: key === own?.tag ? [] : casesBelow(cases, this.reader, found => propertyOf(found, key)),
        exhaustive: schemas.length === 0
      }
    })
  }

  #row (list: ModelField, outline: Outline, { sure }: Parts, maybe: Schema[]): Outline {
    return {
      key: '',
      path: rowName(list.path, ''),
      label: list.label,
      required: true,
      sure: itemsOf(sure),
      maybe: itemsOf(maybe),
      cases: casesBelow(outline.cases, this.reader, itemsOf),
      exhaustive: sure.length === 0,
      isRow: true
    }
  }

  /** One control must serve every branch, so it is a plain one. */
  #addVariants (field: ModelField, { cases }: Outline, { sure }: Parts): void {
    const variants = field.choices === undefined ? variantsOf(cases, sure, this.reader) : undefined
    if (variants === undefined) return

    field.variants = variants
    field.format = textOf(sure, 'format')
    field.inputType = notesIn(sure).inputType
    field.shape = notesIn(sure).shape
    if (field.kind === 'json' && variants.every(({ kind }) => kind !== 'json')) field.kind = 'string'
  }
}

function itemsOf (schemas: Schema[]): unknown[] {
  return schemas.map(schema => schema.items).filter(isRecord)
}

function checkRequired (group: ModelField, sure: Schema[], keys: unknown[]): void {
  const undeclared = sure.flatMap(schema => listAt(schema, 'required')).find(key => !keys.includes(key))
  if (undeclared === undefined) return

  throw wrongDefinition(
    `The schema requires ${show(fieldName(group.path, String(undeclared)))}, which is not among its properties.`,
    'Add it to `properties`, or take it out of `required`.'
  )
}

function checkKey (key: string): void {
  if (key !== '' && !/[.[\]\r\n]/.test(key) && !RESERVED.includes(key)) return

  throw wrongDefinition(
    `A field cannot be named ${show(key)}.`,
    `Use a name without dots or brackets, other than ${RESERVED.join(', ')}.`
  )
}
