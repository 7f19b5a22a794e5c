// `data-turbo-track="reload"` on declared assets. Turbo would compare whole tags, and each reply has another key.
import type { Tag } from '../tags.js'
import { loader } from './loader.js'

const TRACK = 'data-turbo-track'
/** What tells two versions of a file apart: our hash, a query, or a version number. */
const VERSION = /-[\da-f]{16}(?=\.)|\?.*|\d+(?:\.\d+)+/g

/** By its name with no version, the name of each tracked file that the page has met. */
const versions = new Map<string, string>()

/** Takes the attribute off these tags. True if one of them is another version of a file that the page has met. */
export function untrack (tags: Tag[]): boolean {
  let hasChanged = false

  for (const tag of tags) {
    const isTracked = tag.getAttribute(TRACK) === 'reload'
    // With `dynamic`, Turbo would remove a sheet that the next page has too.
    tag.removeAttribute(TRACK)
    if (!isTracked) continue

    for (const name of loader.namesOf(tag)) {
      if (name === undefined) continue

      const file = name.replace(VERSION, '')
      if (!versions.has(file)) versions.set(file, name)
      if (versions.get(file) !== name) hasChanged = true
    }
  }

  return hasChanged
}
