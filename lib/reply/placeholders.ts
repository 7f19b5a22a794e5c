// Joins the text of a render with the assets that belong in it.
import { BODY, HEAD, STYLES } from '../assets/declare/declaration.js'
import { PlaceholderMarker } from '../assets/declare/markers.js'
import type { Layouts } from '../assets/order/plan.js'
import type { Printed } from '../assets/print/printer.js'
import { findEnds, isDocument } from '../html/document.js'
import { fault } from '../support/errors.js'
import { locate, type Source } from '../template/parse/source.js'
import type { Piece } from '../template/render/markers.js'

/** For each placeholder, the file whose placeholder comes first. Undefined when the page has no placeholder at all. */
export function layoutsOf (parts: readonly Piece[]): Layouts | undefined {
  let layouts: Array<Source | undefined> | undefined
  for (const part of parts) if (part instanceof PlaceholderMarker) (layouts ??= [undefined, undefined, undefined])[part.placeholder] ??= part.location.source
  return layouts
}

/** Whether these are the parts of a whole page: one with a doctype, or with a placeholder for scripts in a head. */
export function startsDocument (parts: readonly Piece[]): boolean {
  const start = parts.find(part => typeof part === 'string' && /\S/.test(part)) as string | undefined
  return (start !== undefined && isDocument(start)) || parts.some(part => part instanceof PlaceholderMarker && part.placeholder === HEAD)
}

/**
 * Fills the placeholders. What has none goes before the end of a document's head or body; around a
 * fragment it goes only with `attach`, since a fragment may still become part of a page.
 */
export function assemble (parts: readonly Piece[], printed: Printed, attach: boolean): { html: string, complete: boolean } {
  const rest: [string, string, string] = [printed[STYLES], printed[HEAD], printed[BODY]]
  let html = ''
  let scriptsAt: number | undefined
  for (const part of parts) {
    if (typeof part === 'string') {
      html += part
      continue
    }
    if (!(part instanceof PlaceholderMarker)) throw locate(strayItem(part.location.tag), part.location, part.chain)
    const { placeholder } = part
    if (placeholder === BODY) scriptsAt ??= html.length
    html += rest[placeholder]
    rest[placeholder] = ''
  }
  if (rest[STYLES] === '' && rest[HEAD] === '' && rest[BODY] === '') return { html, complete: true }
  const whole = isDocument(html)
  if (!whole && !attach) return { html, complete: false }
  const ends = whole ? findEnds(html) : { head: html.length, body: html.length }
  // Scripts for the head must not come after the others, wherever the placeholder of those stands.
  const positions = [whole ? ends.head : 0, Math.min(ends.head, scriptsAt ?? Infinity), ends.body]
  return { html: insert(html, positions, rest), complete: true }
}

function strayItem (tag: string): Error {
  return fault('FST_TH_DAMAGED_PLACEHOLDER', `This <${tag}> is written in a block of assets, but printed outside it.`,
    'Put <scripts> or <styles> inside the {% block %} or macro, not around it.')
}

function insert (html: string, positions: number[], texts: Printed): string {
  let result = ''
  let start = 0
  for (const placeholder of ([STYLES, HEAD, BODY] as const).toSorted((a, b) => positions[a]! - positions[b]!)) {
    result += html.slice(start, positions[placeholder]) + texts[placeholder]
    start = positions[placeholder]!
  }
  return result + html.slice(start)
}
