// Joins the text of a render with the assets that belong in it.
import { fault } from '../errors.js'
import type { Part } from '../template/markers.js'
import { locate, type Source } from '../template/source.js'
import { BODY, HEAD, STYLES } from './declaration.js'
import { findEnds, isDocument } from './document.js'
import { Placeholder } from './marks.js'
import type { Layouts } from './plan.js'

/** The HTML of the items of each spot. */
export type Printed = readonly [styles: string, head: string, body: string]

/** For each spot, the file whose placeholder comes first. Undefined when the page has no placeholder at all. */
export function layoutsOf (parts: readonly Part[]): Layouts | undefined {
  let layouts: Array<Source | undefined> | undefined
  for (const part of parts) if (part instanceof Placeholder) (layouts ??= [undefined, undefined, undefined])[part.spot] ??= part.site.source
  return layouts
}

/** Whether these are the parts of a whole page: one with a doctype, or with a placeholder for scripts in a head. */
export function startsDocument (parts: readonly Part[]): boolean {
  const start = parts.find(part => typeof part === 'string' && /\S/.test(part)) as string | undefined
  return (start !== undefined && isDocument(start)) || parts.some(part => part instanceof Placeholder && part.spot === HEAD)
}

/**
 * Fills the placeholders. What has none goes before the end of a document's head or body; around a
 * fragment it goes only with `attach`, since a fragment may still become part of a page.
 */
export function assemble (parts: readonly Part[], printed: Printed, attach: boolean): { html: string, complete: boolean } {
  const rest: [string, string, string] = [printed[STYLES], printed[HEAD], printed[BODY]]
  let html = ''
  let scriptsAt: number | undefined
  for (const part of parts) {
    if (typeof part === 'string') {
      html += part
      continue
    }
    if (!(part instanceof Placeholder)) throw locate(strayItem(part.site.tag), part.site, part.chain)
    const { spot } = part
    if (spot === BODY) scriptsAt ??= html.length
    html += rest[spot]
    rest[spot] = ''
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
  for (const spot of ([STYLES, HEAD, BODY] as const).toSorted((a, b) => positions[a]! - positions[b]!)) {
    result += html.slice(start, positions[spot]) + texts[spot]
    start = positions[spot]!
  }
  return result + html.slice(start)
}
