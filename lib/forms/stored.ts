// Gives the fields that a user may not edit the values of the saved record, for rules and the schema to judge by.
import { isRecord } from '../support/checks.js'
import { fill, read, type ModelEntry } from './entries.js'
import type { ModelField } from './model.js'
import { nativeTime } from './print-dates.js'
import { DECIMAL, isNumeric, isTrue, valueText } from './print.js'
import type { Region } from './region.js'
import { TEMPORAL } from './shared/dates.js'
import { newEntry } from './shared/field.js'

/**
 * Puts the record's values into the locked entries of a group, and gives its data with them in it.
 * It stays out of lists that can be edited, where no row is known to be a given row of the record.
 */
export function withStored (group: ModelEntry, record: unknown, region: Region): Record<string, unknown> {
  const whole = !group.locked && isRecord(group.value) ? { ...group.value } : {}

  for (const [index, child] of group.children.entries()) {
    const { key, kind } = child.field

    if (child.locked) {
      const stored = fill(newEntry(child.field, group, child.name), read(record, key))
      group.children[index] = stored
      lock(stored, region)
      if (stored.value !== undefined) whole[key] = stored.value
    } else if (kind === 'object') {
      const inner = withStored(child, read(record, key), region)
      if (isRecord(whole[key])) whole[key] = inner
    }
  }
  return whole
}

/** Locks an entry and all below it, each with its value as a post would have bound it. */
function lock (entry: ModelEntry, region: Region): void {
  const { field, children, value } = entry
  entry.locked = 'stored'
  for (const child of children) lock(child, region)
  if (!entry.filled) return

  if (field.kind === 'array') {
    entry.value = children.map(row => row.value)
  } else if (field.kind === 'object') {
    const given = children.filter(child => child.value !== undefined)
    entry.value = Object.fromEntries(given.map(child => [child.field.key, child.value]))
  } else {
    // A decimal's control keeps the digits that it had before the post.
    if (isNumeric(field)) entry.typed = valueText(field, value, region)
    entry.value = bySchema(field, value, region)
  }
}

/** A database gives 1 for true, text for a decimal and a midnight for a day, and no rule would know them. */
function bySchema (field: ModelField, value: unknown, region: Region): unknown {
  if (field.kind === 'boolean') return isTrue(value)

  if (isNumeric(field)) {
    const isExact = DECIMAL.test(String(value)) && Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER
    return isExact ? Number(value) : value
  }

  const temporal = TEMPORAL.get(field.format)
  if (temporal === 'date') return nativeTime(field, value, region) ?? value
  return temporal === 'dateTime' && value instanceof Date ? value.toJSON() : value
}
