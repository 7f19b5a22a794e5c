// Reads single keywords of JSON Schemas.
import { isRecord, show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import type { Pattern } from '../shared/field.js'

export type Schema = Record<string, unknown>

/** Keywords whose value has a schema for each name. */
export const SCHEMA_MAPS = [
  'properties', 'patternProperties', 'dependentSchemas', 'dependencies', '$defs', 'definitions'
]
/** Keywords whose value is data, however much it looks like a schema. */
export const DATA_KEYWORDS = ['const', 'enum', 'default', 'examples', 'pattern', '~refine', '~form']

export function wrongDefinition (problem: string, fix: string, cause?: unknown): Error {
  return fault('FST_TH_FORM_DEFINITION', problem, fix, cause)
}

/** The schemas that stand directly in a schema. */
export function schemasIn (schema: Schema): Schema[] {
  const inner = Object.entries(schema).flatMap(([keyword, value]) => {
    if (DATA_KEYWORDS.includes(keyword)) return []
    return SCHEMA_MAPS.includes(keyword) && isRecord(value) ? Object.values(value) : value
  })
  return inner.filter(isRecord)
}

export function pointerKeys (pointer: string): string[] {
  const keys = pointer.split('/').slice(1)
  return pointer.includes('~') ? keys.map(key => key.replaceAll('~1', '/').replaceAll('~0', '~')) : keys
}

export function isNull (schema: unknown): boolean {
  return isRecord(schema) && (schema.type === 'null' || schema.const === null)
}

export function listAt (schema: Schema, keyword: string): unknown[] {
  return Array.isArray(schema[keyword]) ? schema[keyword] : []
}

/** The first value that any of the schemas has for a keyword. */
export function firstOf (schemas: Schema[], keyword: string): unknown {
  return schemas.find(schema => schema[keyword] !== undefined)?.[keyword]
}

export function textOf (schemas: Schema[], keyword: string): string | undefined {
  const value = firstOf(schemas, keyword)
  return typeof value === 'string' && value !== '' ? value : undefined
}

/** The schemas that these give to one property. */
export function propertyOf (schemas: Schema[], key: string): unknown[] {
  return schemas.flatMap(({ properties }) => {
    return isRecord(properties) && Object.hasOwn(properties, key) ? [properties[key]] : []
  })
}

export function keysOf (schemas: Schema[]): string[] {
  return [...new Set(schemas.flatMap(({ properties }) => isRecord(properties) ? Object.keys(properties) : []))]
}

export function requires (schemas: Schema[], key: string): boolean {
  return schemas.some(schema => listAt(schema, 'required').includes(key))
}

/** The only values that these schemas allow, if they list them. */
export function valuesOf (schemas: Schema[]): unknown[] | undefined {
  const fixed = firstOf(schemas, 'const')
  if (fixed !== undefined) return [fixed]

  const listed = firstOf(schemas, 'enum')
  return Array.isArray(listed) ? listed : undefined
}

/** TypeBox also takes a RegExp. Text is read as Unicode, unless it is only valid the older way, as `[\w-.]` is. */
export function patternOf (pattern: unknown): Pattern {
  if (pattern instanceof RegExp) return { source: pattern.source, flags: pattern.flags.replace(/[gy]/g, '') }

  if (typeof pattern === 'string') {
    const flags = ['u', ''].find(each => compiles(pattern, each))
    if (flags !== undefined) return { source: pattern, flags }
  }
  throw wrongDefinition(`The pattern ${show(pattern)} is not a regular expression.`, 'Correct it in the schema.')
}

export function compiles (source: string, flags: string): boolean {
  try {
    return Boolean(new RegExp(source, flags))
  } catch {
    return false
  }
}
