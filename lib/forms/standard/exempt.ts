// Takes the fields that the user may not edit, or that `onlyIf` leaves out, out of what a library gives.
//
// The library has seen their saved values, and has put in their defaults. Neither belongs in the data.
import { eachEntry, isExempt, type Entry } from '../shared/field.js'
import { isPlainObject } from '../shared/posted.js'

export function withoutExempt (entry: Entry, output: unknown): unknown {
  if (entry.field.kind === 'array' && Array.isArray(output)) return rowsWithoutExempt(entry.children, output)
  if (entry.field.kind !== 'object' || !isPlainObject(output)) return output

  const copy = { ...output }
  for (const child of entry.children) {
    const { key } = child.field
    if (isExempt(child)) delete copy[key]
    else if (Object.hasOwn(copy, key)) copy[key] = withoutExempt(child, copy[key])
  }
  return copy
}

/** A transform may have sorted or filtered the rows. Then only what no row has can be taken out safely. */
function rowsWithoutExempt (rows: Entry[], output: unknown[]): unknown[] {
  const sometimesExempt = new Set<Entry['field']>()
  for (const row of rows) eachEntry(row, inner => isExempt(inner) && sometimesExempt.add(inner.field))
  if (sometimesExempt.size === 0) return output

  function isInPlace (entry: Entry, given: unknown): boolean {
    if (isExempt(entry)) return true
    if (entry.children.length > 0) {
      return entry.children.every((child, index) => isInPlace(child, Object(given)[child.field.key || index]))
    }
    return !sometimesExempt.has(entry.field) || entry.value === undefined || looksAlike(entry.value, given)
  }

  const keepsOrder = output.length === rows.length && rows.every((row, index) => isInPlace(row, output[index]))
  if (keepsOrder) return rows.map((row, index) => withoutExempt(row, output[index]))

  const keys = rows[0]!.children.map(({ field }) => field.key)
  const neverGiven = keys.filter(key => rows.every(row => isLeftOut(row, key)))
  return output.map(row => isPlainObject(row) ? withoutKeys(row, neverGiven) : row)
}

function isLeftOut ({ children }: Entry, key: string): boolean {
  return children.some(child => child.field.key === key && isExempt(child))
}

/** As far as the usual changes to one value go. */
function looksAlike (typed: unknown, given: unknown): boolean {
  const text = given instanceof Date ? given.toJSON()?.slice(0, String(typed).length) : String(given)
  return text?.trim().toLowerCase() === String(typed).trim().toLowerCase()
}

function withoutKeys (row: Record<string, unknown>, keys: string[]): object {
  return Object.fromEntries(Object.entries(row).filter(([key]) => !keys.includes(key)))
}
