// The values that `<provide>` and helpers give to all that renders inside them.
import { nameKey } from './names.js'

/** One value, in front of those that were provided further out. */
export interface Provided {
  /** A link with no key gives nothing. It only notes, in `asked`, what is asked of those around it. */
  readonly key: string | undefined
  readonly value: unknown
  outer: Provided | undefined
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

  for (let link = place.provided; link !== undefined; link = link.outer) {
    if (link.key === undefined) noteAsked(link, key)
    else if (link.key === key && link.value !== undefined) return link.value
  }
  return fallback
}

function noteAsked (link: Provided, key: string): void {
  link.asked ??= []
  if (!link.asked.includes(key)) link.asked.push(key)
}
