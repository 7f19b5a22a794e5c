// The schema keywords whose code the browser shares with Ajv, so that the two cannot disagree.
import { instantOf } from './dates.js'

/** Whether a value is on the right side of a limit, for each keyword that bounds a date or a time. */
export const TEMPORAL_BOUNDS = {
  formatMinimum: (difference: number) => difference >= 0,
  formatExclusiveMinimum: (difference: number) => difference > 0,
  formatMaximum: (difference: number) => difference <= 0,
  formatExclusiveMaximum: (difference: number) => difference < 0
}

export type TemporalBound = keyof typeof TEMPORAL_BOUNDS

export function isWithin (keyword: TemporalBound, value: string, limit: string, format: string): boolean {
  return TEMPORAL_BOUNDS[keyword](instantOf(value, format) - instantOf(limit, format))
}

/** In linear time. Ajv's own check compares every pair of objects. */
export function isUnique (items: unknown[]): boolean {
  const read = items.filter(item => item !== undefined)
  return new Set(read.map(item => JSON.stringify(item, withSortedKeys))).size === read.length
}

function withSortedKeys (_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1))
}
