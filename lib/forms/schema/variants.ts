// Finds the fields that the branches of a union, or `then` and `else`, give different types or formats.
import { isRecord } from '../../support/checks.js'
import type { Variant } from '../shared/field.js'
import { notesIn } from '../standard/notes.js'
import { keysOf, textOf, type Schema } from './keywords.js'
import { everyPart, type Parts, type SchemaReader } from './reader.js'
import { choicesOf, kindOf } from './values.js'

/** The schemas that a value has when the tag of the union around it has one of the values in `when`. */
export interface Case {
  when: unknown[] | undefined
  schemas: unknown[]
}

/** The field of a group that decides among schemas, and what each of its values picks. */
export function casesOf (parts: Parts, reader: SchemaReader): { tag: string, cases: Case[] } | undefined {
  const tag = reader.tagOf(parts.branches)
  if (tag !== undefined) {
    return { tag: tag.key, cases: parts.branches.map((schemas, index) => ({ when: tag.values[index], schemas })) }
  }

  const tests = parts.sure.flatMap(schema => testIn(schema, reader))
  const key = tests[0]?.key
  if (key === undefined) return undefined

  const cases = tests.filter(test => test.key === key).flatMap(({ when, schema }) => {
    return [{ when, schemas: [schema.then] }, { when: undefined, schemas: [schema.else] }]
  })
  return { tag: key, cases }
}

/** A list of one if the schema's `if` asks for the value of one property. */
function testIn (schema: Schema, reader: SchemaReader): Array<{ key: string, when: unknown[], schema: Schema }> {
  if (!isRecord(schema.if)) return []

  const [key, ...others] = keysOf([schema.if])
  if (key === undefined || others.length > 0) return []

  const when = reader.valuesAt([schema.if], key)
  return when === undefined ? [] : [{ key, when, schema }]
}

/** The same cases, one level down. `pick` gives the schemas of a property or of the items. */
export function casesBelow (cases: Case[], reader: SchemaReader, pick: (schemas: Schema[]) => unknown[]): Case[] {
  return cases
    .map(({ when, schemas }) => ({ when, schemas: pick(everyPart(reader.parts(schemas))) }))
    .filter(({ schemas }) => schemas.some(isRecord))
}

/** Gives nothing where all cases read the value in the same way. `sure` holds in each. */
export function variantsOf (cases: Case[], sure: Schema[], reader: SchemaReader): Variant[] | undefined {
  const variants = cases.map(({ when, schemas }): Variant => {
    const parts = reader.parts(schemas)
    const all = [...everyPart(parts), ...sure]
    const kind = kindOf(parts.sure, all, choicesOf(parts))

    return {
      when,
      kind: kind === 'object' || kind === 'array' ? 'json' : kind,
      format: textOf([...parts.sure, ...sure], 'format'),
      inputType: notesIn(all).inputType
    }
  })

  const readings = new Set(variants.map(({ kind, format, inputType }) => `${kind} ${format} ${inputType}`))
  return readings.size > 1 ? variants : undefined
}
