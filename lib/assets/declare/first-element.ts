// Finds the first element that shows in a text, which may have async parts, stacks and placeholders before it.
import { Tokenizer } from '../../html/tokenizer.js'
import type { TagLocation } from '../../template/parse/source.js'
import { FinalHole, type Waits } from '../../template/render/holes.js'
import { isLate } from '../../template/render/late.js'
import { MARKER_START } from '../../template/render/marker-forms.js'
import type { Render } from '../../template/render/render.js'
import type { Steps } from '../../template/render/steps.js'

/** These show nothing, so none is the element that a script works on. */
export const UNSEEN = new Set(['', 'base', 'head', 'link', 'meta', 'noscript', 'script', 'style', 'title'])
const OPAQUE = new Set(['noscript', 'title'])

/** Where the name of the first element ends, or what there is in its place. */
type Found = number | 'marker' | 'none'

/** Gives `text` with something added `at` the end of an element's name. */
type Insert = (text: string, at: number) => string

export interface Insertion {
  readonly insert: Insert
  /** It must come after all async work in the text, and not only after that which brings the element. */
  readonly comesLast: boolean
}

/** `text` with the insertion in its first element. Undefined if it is certain already that it has none. */
export function intoFirstElement (
  render: Render,
  location: TagLocation,
  text: string,
  insertion: Insertion
): string | undefined {
  const found = firstElement(text)
  if (!isEarly(render, text, found, insertion)) return insertAt(render, location, text, found, insertion.insert)

  // This leaves an async hole, which a test of a slot and a helper's `settle` can wait for and look into.
  return render.textOrHole(location, insertLater(render, location, text, insertion))
}

function isEarly (render: Render, text: string, found: Found, { comesLast }: Insertion): boolean {
  return (comesLast || found === 'marker') && isLate(render, text)
}

function * insertLater (render: Render, location: TagLocation, early: string, insertion: Insertion): Steps {
  let text = early
  for (;;) {
    const waits: Waits = []
    text = render.markers!.fillIn(text, waits)

    const found = firstElement(text)
    const canInsert = waits.length === 0 || !isEarly(render, text, found, insertion)
    if (canInsert) return insertAt(render, location, text, found, insertion.insert) ?? text

    yield Promise.all(waits)
  }
}

function insertAt (render: Render, location: TagLocation, text: string, at: Found, insert: Insert): string | undefined {
  if (at === 'none') return undefined
  if (at !== 'marker') return insert(text, at)

  // A placeholder or a stack comes first. The element is known once the render has ended.
  return render.mark(new FinalHole(location, render.chain, () => insertInFinished(render, text, insert)))
}

function insertInFinished (render: Render, text: string, insert: Insert): string {
  let result = ''
  let isInserted = false

  for (const piece of render.split(text)) {
    if (typeof piece !== 'string') {
      if (!isInserted && piece.changeLater !== undefined) {
        piece.changeLater(late => insertInFinished(render, late, insert))
        isInserted = true
      }
      result += render.mark(piece)
      continue
    }

    const at: Found = isInserted ? 'none' : firstElement(piece)
    if (typeof at === 'number') isInserted = true
    result += typeof at === 'number' ? insert(piece, at) : piece
  }
  return result
}

/** A marker has a quote in it, so the tokenizer is given only the text between markers. */
function firstElement (text: string): Found {
  const tokenizer = new Tokenizer()
  let from = 0

  for (;;) {
    const marker = text.indexOf(MARKER_START, from)
    tokenizer.feed(marker === -1 ? text : text.slice(0, marker), from)

    for (let token = tokenizer.next(); token !== undefined; token = tokenizer.next()) {
      if (token.kind === 'start-tag' && !UNSEEN.has(token.name)) return token.end
      if (token.kind === 'tag-end' && OPAQUE.has(token.name)) tokenizer.skipContent(token.name)
    }

    const markerEnd = marker === -1 ? -1 : text.indexOf('>', marker)
    if (markerEnd === -1) return 'none'
    if (tokenizer.state.mode === 'text') return 'marker'

    tokenizer.interrupt()
    from = markerEnd + 1
  }
}
