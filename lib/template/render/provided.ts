// The values that `<provide>` and helpers give to all that renders inside them.
import { nameKey } from './names.js'

export interface Provided {
  readonly key: string | undefined
  readonly value: unknown
  outer: Provided | undefined
  /** A link with no key only notes what is asked of those around it. */
  asked: string[] | undefined
}

interface Holder {
  provided: Provided | undefined
}

export function provide (place: Holder, name: string, value: unknown): void {
  place.provided = { key: nameKey(name), value, outer: place.provided, asked: undefined }
}

export function inject (place: Holder, name: string, fallback?: unknown): unknown {
  const key = nameKey(String(name))
  for (let at = place.provided; at !== undefined; at = at.outer) {
    if (at.key === undefined && !(at.asked ??= []).includes(key)) at.asked.push(key)
    if (at.key === key && at.value !== undefined) return at.value
  }
  return fallback
}
