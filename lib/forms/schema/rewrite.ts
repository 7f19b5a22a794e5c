// Copies a schema for Ajv, in a form that means the same but fails with errors that a person can use.
import { isRecord } from '../../support/checks.js'
import { REFINE } from './ajv.js'
import { DATA_KEYWORDS, isNull, listAt, SCHEMA_MAPS, type Schema } from './keywords.js'
import type { SchemaReader } from './reader.js'
import { REFERENCE_KEYWORDS } from './references.js'

const UNIONS = ['anyOf', 'oneOf']
/** Unions move, so a reference cannot stay as it is. Each target is copied to the new root's `$defs`. */
const LEFT_OUT = [
  ...UNIONS, ...REFERENCE_KEYWORDS,
  '$schema', '$async', '$id', '$anchor', '$dynamicAnchor', '$recursiveAnchor', '$defs', 'definitions', '~form'
]

export function rewriteSchema (root: Schema, reader: SchemaReader): Schema {
  /** What the schema refers to. The index of each is its new name. */
  const targets: unknown[] = []

  function rewrite (value: unknown): unknown {
    if (Array.isArray(value)) return value.map(rewrite)
    return isRecord(value) ? rewriteObject(value) : value
  }

  function rewriteObject (schema: Schema): Schema {
    const copy: Schema = {}
    for (const [keyword, value] of Object.entries(schema)) {
      if (!LEFT_OUT.includes(keyword)) copy[keyword] = rewriteKeyword(keyword, value)
    }

    const target = reader.references.target(schema)
    if (target !== undefined) {
      if (!targets.includes(target)) targets.push(target)
      copy.$ref = `#/$defs/${targets.indexOf(target)}`
    }

    for (const keyword of UNIONS) {
      const union = schema[keyword]
      if (Array.isArray(union)) copy.allOf = [...listAt(copy, 'allOf'), rewriteUnion(keyword, union)]
    }

    const refinements = listAt(schema, '~refine')
    if (refinements.length > 0) copy[REFINE] = refinements
    return copy
  }

  function rewriteKeyword (keyword: string, value: unknown): unknown {
    if (DATA_KEYWORDS.includes(keyword)) return value
    if (!SCHEMA_MAPS.includes(keyword) || !isRecord(value)) return rewrite(value)

    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, rewrite(each)]))
  }

  function rewriteUnion (keyword: string, union: unknown[]): unknown {
    const others = union.filter(branch => !isNull(branch))
    if (others.length < union.length) {
      return { if: { type: 'null' }, else: others.length > 0 && rewriteUnion(keyword, others) }
    }

    const copies = union.map(rewrite)
    if (copies.length === 1) return copies[0]

    // Under `not`, Ajv gives one error for the union, and none for each branch that the user never meant.
    const tag = reader.tagOf(union.map(branch => reader.parts([branch]).sure))
    if (tag === undefined) return { not: { not: { [keyword]: copies } } }

    const branches = tag.values.map((values, index) => ({ if: tagged(tag.key, values), then: copies[index] }))
    return { allOf: [tagged(tag.key, tag.values.flat()), ...branches] }
  }

  const copy = rewriteObject(root)
  const $defs: Schema = {}
  // The list grows while it is read.
  for (const [index, target] of targets.entries()) $defs[index] = rewrite(target)

  return { ...copy, $defs }
}

function tagged (key: string, values: unknown[]): Schema {
  return { type: 'object', required: [key], properties: { [key]: { enum: values } } }
}
