// Gives the open page the sheets of another, in that page's order.
import { insert, loading } from './load.js'
import { all, nameOf, type Tag } from './tags.js'

/** The links and styles that the server declared. Those written by hand or added by scripts are left alone. */
export const declaredSheets = (): Tag[] => all('head>[data-th-key]:not(script)')

/**
 * Adds what the page lacks, and gives what to wait for. `kept` gets the elements that stand for `wanted`.
 * A link that is moved loses its rules until it has loaded again, so one that is out of order gets a second copy.
 */
export function arrangeSheets (wanted: Tag[], kept: Tag[]): unknown[] {
  const candidates = declaredSheets()

  function place (element: Tag): void {
    if (kept[0]) kept.at(-1)!.after(element)
    else document.head.insertBefore(element, candidates[0] ?? null)
    kept.push(element)
  }

  return wanted.map(tag => {
    const index = candidates.findIndex(other => nameOf(other) === nameOf(tag))
    if (index < 0) return insert(tag, place)

    const found = candidates.splice(0, index + 1).at(-1)!
    kept.push(found)
    return loading.get(found)
  })
}
