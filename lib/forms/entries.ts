// Entries for the app's own values, and the search for an entry by its name.
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import type { ModelField } from './model.js'
import { childOf, newEntry, type Entry } from './shared/field.js'
import { fieldName, rowName, splitName } from './shared/names.js'
import { isIndex } from './shared/posted.js'

export type ModelEntry = Entry<ModelField>

/** Ends a record that contains itself. No post can be this deep under any sensible limit. */
const DEEPEST = 64

/** Gives an entry, and all below it, the values of a record. What the record lacks takes the schema's default. */
export function fill (entry: ModelEntry, given: unknown, depth = 0): ModelEntry {
  const { field } = entry
  const value = given === undefined ? field.schema.default : given
  entry.value = value
  entry.filled = value !== undefined && value !== null
  if (depth > DEEPEST) throw fault('FST_TH_ARGUMENT', `The values of the form have no end at "${field.path}".`, 'Give values that do not contain themselves.')
  if (field.kind === 'array' && entry.filled) {
    const rows: unknown[] = typeof value === 'object' && Symbol.iterator in value! ? [...value as Iterable<unknown>] : [value]
    for (const [index, row] of rows.entries()) entry.children.push(fill(newEntry(field.item!, entry, rowName(entry.name, index)), row, depth + 1))
  } else if (field.kind === 'object' && (entry.filled || !field.recursive)) {
    for (const inner of field.fields) entry.children.push(fill(newEntry(inner, entry, fieldName(entry.name, inner.key)), read(value, inner.key), depth + 1))
  }
  return entry
}

/** Getters count, since an ORM's records have them. What every object inherits does not. */
export function read (record: unknown, key: string): unknown {
  if (typeof record !== 'object' || record === null) return undefined
  const value = (record as Record<string, unknown>)[key]
  return typeof value === 'function' ? undefined : value
}

/** A row that the list does not have, for the user to fill. */
export function blankRow (list: ModelEntry, index: number | string): ModelEntry {
  const row = fill(newEntry(list.field.item!, list, rowName(list.name, index)), undefined)
  return Object.assign(row, { filled: false })
}

/** The entry of that name. One in a row that is not there is made blank, and is no part of the tree. */
export function findEntry (root: ModelEntry, name: string): ModelEntry {
  let entry = root
  for (const key of splitName(name)) {
    const { field } = entry
    const inner = field.fields.find(each => each.key === key)
    const next = childOf(entry, key) ??
      (field.kind === 'array' && isIndex(key) ? blankRow(entry, key) : inner && fill(newEntry(inner, entry, fieldName(entry.name, key)), undefined))
    if (next === undefined) throw unknownField(name, key, entry)
    entry = next
  }
  return entry
}

function unknownField (name: string, key: string, { field, name: reached }: ModelEntry): Error {
  const keys = field.fields.map(each => each.key)
  const fix = field.kind === 'array'
    ? `Name a row of the list, as in "${rowName(reached, 0)}".`
    : keys.length === 0 ? `Use "${reached}", which has no fields in it.` : didYouMean(key, keys, `Use one of: ${keys.join(', ')}.`)
  return fault('FST_TH_UNKNOWN_FIELD', `The form has no field "${name}".`, fix)
}
