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
  const { field, name, children } = entry
  if (depth > DEEPEST) {
    const problem = `The values of the form have no end at "${field.path}".`
    throw fault('FST_TH_ARGUMENT', problem, 'Give values that do not contain themselves.')
  }

  const value = given === undefined ? field.schema.default : given
  entry.value = value
  entry.filled = value !== undefined && value !== null

  if (field.item !== undefined && entry.filled) {
    for (const [index, row] of rowsIn(value).entries()) {
      children.push(fill(newEntry(field.item, entry, rowName(name, index)), row, depth + 1))
    }
  } else if (entry.filled || !field.recursive) {
    for (const inner of field.fields) {
      children.push(fill(newEntry(inner, entry, fieldName(name, inner.key)), read(value, inner.key), depth + 1))
    }
  }
  return entry
}

function rowsIn (value: unknown): unknown[] {
  const isList = typeof value === 'object' && value !== null && Symbol.iterator in value
  return isList ? [...value as Iterable<unknown>] : [value]
}

/** Getters count, since an ORM's records have them. What every object inherits does not. */
export function read (record: unknown, key: string): unknown {
  if (typeof record !== 'object' || record === null) return undefined

  const value: unknown = Reflect.get(record, key)
  return typeof value === 'function' ? undefined : value
}

/** A row that the list does not have, for the user to fill. */
export function blankRow (list: ModelEntry, index: number | string): ModelEntry {
  const row = fill(newEntry(list.field.item!, list, rowName(list.name, index)), undefined)
  row.filled = false
  return row
}

/** The entry of that name. One in a row that is not there is made blank, and is no part of the tree. */
export function findEntry (root: ModelEntry, name: string): ModelEntry {
  let entry = root

  for (const key of splitName(name)) {
    const next = childOf(entry, key) ?? blankChild(entry, key)
    if (next === undefined) throw unknownField(name, key, entry)
    entry = next
  }
  return entry
}

function blankChild (parent: ModelEntry, key: string): ModelEntry | undefined {
  if (parent.field.kind === 'array') return isIndex(key) ? blankRow(parent, key) : undefined

  const field = parent.field.fields.find(each => each.key === key)
  return field && fill(newEntry(field, parent, fieldName(parent.name, key)), undefined)
}

function unknownField (name: string, key: string, reached: ModelEntry): Error {
  return fault('FST_TH_UNKNOWN_FIELD', `The form has no field "${name}".`, fixFor(key, reached))
}

function fixFor (key: string, { field, name }: ModelEntry): string {
  if (field.kind === 'array') return `Name a row of the list, as in "${rowName(name, 0)}".`

  const keys = field.fields.map(each => each.key)
  if (keys.length === 0) return `Use "${name}", which has no fields in it.`
  return didYouMean(key, keys, `Use one of: ${keys.join(', ')}.`)
}
