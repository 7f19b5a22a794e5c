// Finds the assets that belong to markup which Turbo is about to render.
//
// Turbo's events give only elements, which may be copies. So bodies and frames carry a number in an attribute.
import type { Fragment } from '../fragment.js'

export const REPLY = 'data-th-reply'
/** Turbo keeps ten pages, and others may be on their way. */
const KEPT = 30

const replies = new Map<string, Fragment>()

/** Adds to a map that forgets what was set longest ago. */
export function keep<T> (map: Map<string, T>, id: string, value: T): void {
  map.delete(id)
  map.set(id, value)
  if (map.size > KEPT) map.delete(map.keys().next().value!)
}

/** Random, so that injected markup cannot name another reply. */
export function newId (): string {
  return crypto.getRandomValues(new Uint32Array(2)).join('-')
}

/** Gives the HTML of a reply with its body and frames marked. */
export function remember (fragment: Fragment): string {
  const id = newId()
  keep(replies, id, fragment)

  const marked = fragment.html.replace(/<turbo-frame(?=\s)/gi, `$& ${REPLY}=${id}`)
  // The parser gives the attributes of a second `<body>` to the first, also where that is only implied.
  return `${marked}<body ${REPLY}=${id}>`
}

/** Undefined the second time: after a redirect, or a frame that changes the URL, Turbo goes over a reply again. */
export function takeReply (element: Element): Fragment | undefined {
  const id = element.getAttribute(REPLY) ?? ''
  const fragment = replies.get(id)
  replies.delete(id)

  for (const frame of element.querySelectorAll(`[${REPLY}]`)) frame.removeAttribute(REPLY)
  return fragment
}
