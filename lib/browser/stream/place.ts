// Puts the sheets and the markup of a part into the page.
import { insert } from '../load.js'
import { all, nameOf, namesOf, parse, type Tag } from '../tags.js'
import type { SheetGroup } from './protocol.js'

/** Resolves when the sheets have loaded or failed. A fragment may have brought some of them already. */
export function addSheets ({ sheets, previous, next }: SheetGroup): Promise<unknown> {
  const following = inPage(parse(next ?? '')[0])
  let preceding = inPage(parse(previous ?? '')[0])

  function place (element: Tag): void {
    if ('thFirst' in element.dataset) document.head.prepend(element)
    else if (following) following.before(element)
    else if (preceding) preceding.after(element)
    else document.head.append(element)
    preceding = element
  }

  const lacking = parse(sheets).filter(tag => tag.matches('link,style') && !inPage(tag))
  return Promise.allSettled(lacking.map(tag => insert(tag, place)))
}

function inPage (tag: Tag | undefined): Tag | undefined {
  return tag && all('link,style').find(other => namesOf(other).includes(nameOf(tag)))
}

/** Replaces all that stands between each pair of these comments. Gives the new elements. */
export function replaceRanges ([startName, endName]: [string, string], html: string): Element[] {
  const walker = document.createTreeWalker(document, NodeFilter.SHOW_COMMENT)
  const pairs: Array<[Comment, Comment]> = []
  let start: Comment | undefined

  while (walker.nextNode()) {
    const comment = walker.currentNode as Comment
    if (comment.data === startName) start = comment
    if (comment.data === endName && start) pairs.push([start, comment])
  }
  return pairs.flatMap(pair => replaceRange(...pair, html))
}

function replaceRange (start: Comment, end: Comment, html: string): Element[] {
  const range = new Range()
  range.setStartAfter(start)
  range.setEndBefore(end)
  range.deleteContents()

  // For the rows of a fallback the parser may have added a <tbody>.
  const isInAddedBody = start.parentNode instanceof HTMLTableElement && end.parentElement?.localName === 'tbody'
  const first = document.createElement('template')
  const last = document.createElement('template')
  const spot = isInAddedBody ? end : start
  spot.before(first, last)

  // This parses it for its place, which may be in a table, a <select> or an <svg>.
  last.insertAdjacentHTML('beforebegin', html)

  const elements: Element[] = []
  for (let at = first.nextElementSibling; at && at !== last; at = at.nextElementSibling) elements.push(at)
  for (const node of [start, end, first, last]) node.remove()
  return elements
}
