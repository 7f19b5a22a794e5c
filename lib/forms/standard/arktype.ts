// ArkType. Its export has no messages, so a schema that has any is checked by the server alone.
import type { Schema } from '../schema/keywords.js'
import { exportInput, type Issue, type Library } from './library.js'
import { addNotes, noteBigInt, noteDate, noteFile } from './notes.js'

/** What the export could not put into JSON Schema. */
interface Unexported {
  code: string
  base: Schema
  domain?: string
  proto?: unknown
  after?: Date
  before?: Date
}

interface ArkIssue extends Issue {
  code?: string
  predicate?: unknown
  meta?: { message?: unknown }
  valueMeta?: { message?: unknown }
}

export const arktype: Library = {
  describe (schema) {
    const exported = exportInput(schema, { fallback: { default: annotate } })

    const definition = JSON.stringify((schema as { json?: unknown }).json ?? {})
    if (/"(?:meta\.)?message":/.test(definition)) addNotes(exported, { serverOnly: true })
    return exported
  },

  ownMessage ({ message, code, predicate, meta, valueMeta }: ArkIssue) {
    if (meta?.message !== undefined) return message
    if (code === 'required') return typeof valueMeta?.message === 'string' ? valueMeta.message : undefined

    // An issue that `narrow` or `pipe` raised itself has no predicate. `mustBe` leaves out what it is about.
    const isRaised = code === 'predicate' && predicate === undefined
    return isRaised ? message.replace(/^must /, 'Must ') : undefined
  }
}

function annotate ({ code, base, domain, proto, after, before }: Unexported): Schema {
  const schema = { ...base }

  if (code === 'date') noteDate(schema, after, before)
  if (domain === 'bigint') noteBigInt(schema)
  if (proto === File || proto === Blob) noteFile(schema, {})
  return schema
}
