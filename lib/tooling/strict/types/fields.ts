// The fields of a form, as the type of its data shows them.
import { splitName } from '../../../forms/shared/names.js'
import { itemOf, valueAt } from './members.js'
import { isUnknown, present, union, UNKNOWN, type ObjectShape, type Shape, type Value } from './value.js'

const DATE_PARTS = ['day', 'month', 'year']
/** A form may contain itself. */
const MAX_DEPTH = 4

/** The part of a name that a form lacks, and what it has there. */
export interface MissingField {
  readonly key: string
  readonly known: string[]
}

/** Unknown for what is no form. */
export function dataOf (form: Value): Value {
  const isForm = (shape: Shape): boolean => shape.kind === 'object' && shape.names().includes('addError')
  return present(form).every(isForm) ? valueAt(form, ['data']) : UNKNOWN
}

export function missingField (data: Value, name: string): MissingField | undefined {
  let reached = data

  for (const key of splitName(name)) {
    const groups = groupsIn(reached)
    if (isUnknown(reached) || present(reached).length === 0) return undefined
    if (groups.some(group => group.rest?.() !== undefined)) return undefined
    if (groups.length === 0 && DATE_PARTS.includes(key)) return undefined

    const lists = reached.filter(({ kind }) => kind === 'list')
    const found = groups.flatMap(group => group.member(key)?.value ?? [])
    if (/^\d+$/.test(key) && lists.length > 0) reached = itemOf(lists)
    else if (found.length > 0) reached = union([found])
    else return { key, known: [...new Set(groups.flatMap(group => group.names()))] }
  }
  return undefined
}

/** Each name that `th-for` can have, with the first row of a list for all. */
export function * fieldsIn (data: Value, prefix = '', depth = 0): Generator<[name: string, value: Value]> {
  if (depth > MAX_DEPTH) return

  const lists = data.filter(({ kind }) => kind === 'list')
  if (lists.length > 0) yield * fieldsIn(itemOf(lists), `${prefix}[0]`, depth + 1)

  const groups = groupsIn(data)
  for (const key of new Set(groups.flatMap(group => group.names()))) {
    const name = prefix === '' ? key : `${prefix}.${key}`
    const value = valueAt(groups, [key])
    yield [name, value]
    yield * fieldsIn(value, name, depth + 1)
  }
}

/** A date or a file is one field, whatever its type has. */
function groupsIn (value: Value): ObjectShape[] {
  const isGroup = (shape: ObjectShape): boolean => !['getTime', 'arrayBuffer'].some(name => shape.names().includes(name))
  return value.filter(shape => shape.kind === 'object').filter(isGroup)
}
