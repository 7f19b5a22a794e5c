// Gathers the schemas that hold for a value: those that always do, and those that only may.
import { isRecord } from '../../support/checks.js'
import { isUnique } from '../shared/keywords.js'
import { isNull, keysOf, listAt, propertyOf, requires, valuesOf, type Schema } from './keywords.js'
import type { References } from './references.js'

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

/** The property that tells the branches of a union apart. */
export interface Tag {
  key: string
  /** For each branch, the values that pick it. */
  values: unknown[][]
}

export class SchemaReader {
  constructor (readonly references: References) {}

  parts (schemas: unknown[], seen = new Set<Schema>()): Parts {
    const parts: Parts = { sure: [], maybe: [], branches: [], nullable: false }
    for (const schema of schemas) this.#gather(schema, parts, seen)
    return parts
  }

  /** The only values that these schemas allow for a property, if they list them. */
  valuesAt (schemas: Schema[], key: string): unknown[] | undefined {
    return valuesOf(this.parts(propertyOf(schemas, key)).sure)
  }

  tagOf (branches: Schema[][]): Tag | undefined {
    const required = keysOf(branches[0] ?? []).filter(key => branches.every(branch => requires(branch, key)))

    return required
      .map(key => ({ key, values: branches.map(branch => this.valuesAt(branch, key) ?? []) }))
      .find(({ values }) => values.every(own => own.length > 0) && isUnique(values.flat()))
  }

  #gather (schema: unknown, parts: Parts, seen: Set<Schema>): void {
    if (!isRecord(schema) || seen.has(schema)) return

    seen.add(schema)
    parts.sure.push(schema)
    parts.nullable ||= allowsNull(schema)

    this.#gather(this.references.target(schema), parts, seen)
    for (const inner of listAt(schema, 'allOf')) this.#gather(inner, parts, seen)
    for (const keyword of ['anyOf', 'oneOf']) this.#gatherUnion(listAt(schema, keyword), parts, seen)

    const dependent = [schema.dependentSchemas, schema.dependencies].filter(isRecord).flatMap(Object.values)
    const conditional = this.parts([schema.then, schema.else, ...dependent], new Set(seen))
    parts.maybe.push(...everyPart(conditional))
  }

  #gatherUnion (union: unknown[], parts: Parts, seen: Set<Schema>): void {
    const others = union.filter(branch => !isNull(branch))
    parts.nullable ||= others.length < union.length
    if (others.length === 1) return this.#gather(others[0], parts, seen)

    for (const branch of others) {
      const inner = this.parts([branch], new Set(seen))
      parts.nullable ||= inner.nullable
      parts.maybe.push(...inner.maybe)

      if (inner.branches.length === 0) parts.branches.push(inner.sure)
      else parts.branches.push(...inner.branches.map(deeper => [...deeper, ...inner.sure]))
    }
  }
}

export function everyPart ({ sure, maybe, branches }: Parts): Schema[] {
  return [...sure, ...maybe, ...branches.flat()]
}

function allowsNull (schema: Schema): boolean {
  return schema.nullable === true || [schema.type].flat().includes('null') || listAt(schema, 'enum').includes(null)
}
