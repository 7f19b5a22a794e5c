// Reads a JSON Schema: follows local references, and gathers what holds for a value always and what only may.
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import type { Pattern } from './shared/field.js'

export type Schema = Record<string, unknown>

/** The schemas that describe one value. */
export interface Parts {
  /** Those that always hold, the outermost first. */
  sure: Schema[]
  /** Those that hold on a condition: `then`, `else` and dependent schemas. */
  maybe: Schema[]
  /** The branches of a union that has more than one besides null. */
  branches: Schema[][]
  nullable: boolean
}

export function wrongDefinition (problem: string, fix: string, cause?: unknown): Error {
  return fault('FST_TH_FORM_DEFINITION', problem, fix, cause)
}

export class SchemaReader {
  readonly #named = new Map<string, Schema>()

  constructor (private readonly root: Schema) {
    this.#findNames(root, new Set())
  }

  parts (schemas: unknown[], seen = new Set<Schema>()): Parts {
    const parts: Parts = { sure: [], maybe: [], branches: [], nullable: false }
    for (const schema of schemas) this.#gather(schema, parts, seen)
    return parts
  }

  #gather (schema: unknown, parts: Parts, seen: Set<Schema>): void {
    if (!isRecord(schema) || seen.has(schema)) return
    seen.add(schema)
    parts.sure.push(schema)
    parts.nullable ||= schema.nullable === true || [schema.type].flat().includes('null') || listAt(schema, 'enum').includes(null)
    if (typeof schema.$ref === 'string') this.#gather(this.#resolve(schema.$ref), parts, seen)
    for (const inner of listAt(schema, 'allOf')) this.#gather(inner, parts, seen)
    for (const union of [listAt(schema, 'anyOf'), listAt(schema, 'oneOf')]) {
      const others = union.filter(branch => !isNull(branch))
      parts.nullable ||= others.length < union.length
      if (others.length === 1) this.#gather(others[0], parts, seen)
      else for (const branch of others) this.#gatherBranch(branch, parts, seen)
    }
    const dependent = [schema.dependentSchemas, schema.dependencies].filter(isRecord).flatMap(Object.values)
    const conditional = this.parts([schema.then, schema.else, ...dependent], new Set(seen))
    parts.maybe.push(...conditional.sure, ...conditional.maybe, ...conditional.branches.flat())
  }

  #gatherBranch (branch: unknown, parts: Parts, seen: Set<Schema>): void {
    const inner = this.parts([branch], new Set(seen))
    parts.nullable ||= inner.nullable
    parts.maybe.push(...inner.maybe)
    if (inner.branches.length === 0) parts.branches.push(inner.sure)
    else parts.branches.push(...inner.branches.map(deeper => [...deeper, ...inner.sure]))
  }

  #resolve (reference: string): unknown {
    const [id = '', pointer = ''] = reference.split('#')
    let found: unknown = id === '' ? this.root : this.#named.get(id)
    if (pointer !== '' && !pointer.startsWith('/')) found = this.#named.get(`#${pointer}`)
    else for (const key of pointerKeys(decodeURIComponent(pointer))) found = (Object(found) as Schema)[key]
    if (found !== undefined) return found
    throw wrongDefinition(`The schema refers to ${show(reference)}, which is not in it.`, 'Put that schema under `$defs`, and refer to it as "#/$defs/name".')
  }

  #findNames (value: unknown, seen: Set<unknown>): void {
    if (typeof value !== 'object' || value === null || seen.has(value)) return
    seen.add(value)
    const { $id, $anchor } = value as Schema
    if (typeof $id === 'string' && !this.#named.has($id)) this.#named.set($id, value as Schema)
    if (typeof $anchor === 'string') this.#named.set(`#${$anchor}`, value as Schema)
    for (const inner of Object.values(value)) this.#findNames(inner, seen)
  }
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

/** The schemas that these give to one property. */
export function propertyOf (schemas: Schema[], key: string): unknown[] {
  return schemas.flatMap(({ properties }) => isRecord(properties) && Object.hasOwn(properties, key) ? [properties[key]] : [])
}

export function keysOf (schemas: Schema[]): string[] {
  return [...new Set(schemas.flatMap(({ properties }) => isRecord(properties) ? Object.keys(properties) : []))]
}

/** The only values that these schemas allow, if they list them. */
export function valuesOf (schemas: Schema[]): unknown[] | undefined {
  const fixed = firstOf(schemas, 'const')
  return fixed === undefined ? firstOf(schemas, 'enum') as unknown[] | undefined : [fixed]
}

/** TypeBox also takes a RegExp. Text is read as Unicode, unless it is only valid the older way, as `[\w-.]` is. */
export function patternOf (pattern: unknown): Pattern {
  if (pattern instanceof RegExp) return { source: pattern.source, flags: pattern.flags.replace(/[gy]/g, '') }
  const flags = ['u', ''].find(each => typeof pattern === 'string' && compiles(pattern, each))
  if (flags !== undefined) return { source: pattern as string, flags }
  throw wrongDefinition(`The pattern ${show(pattern)} is not a regular expression.`, 'Correct it in the schema.')
}

export function compiles (source: string, flags: string): boolean {
  try {
    return Boolean(new RegExp(source, flags))
  } catch {
    return false
  }
}
