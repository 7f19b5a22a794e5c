// Joins the text of a render with the tags of its assets.
import { BODY, HEAD, PLACEHOLDERS, STYLES } from '../assets/declare/declaration.js'
import { PlaceholderMarker } from '../assets/declare/markers.js'
import type { Layouts } from '../assets/order/plan.js'
import type { Printed } from '../assets/print/printer.js'
import { findEnds, isDocument } from '../html/document.js'
import { afterDeclaration, isXmlDocument } from '../html/xml.js'
import { fault } from '../support/errors.js'
import { locate, type Source } from '../template/parse/source.js'
import type { Marker, Piece } from '../template/render/holes.js'
import { intoParts } from './parts.js'

export interface Joined {
  readonly html: string
  /** False for a fragment that was left without some of the tags. */
  readonly isComplete: boolean
}

/** For each placeholder, the file that has the first of them. Undefined when the page has no placeholder at all. */
export function layoutsOf (pieces: readonly Piece[]): Layouts | undefined {
  let layouts: Array<Source | undefined> | undefined

  for (const piece of pieces) {
    if (!(piece instanceof PlaceholderMarker)) continue

    layouts ??= [undefined, undefined, undefined]
    layouts[piece.placeholder] ??= piece.location.source
  }
  return layouts
}

/** Whether these are the pieces of a whole page: one with a doctype, or with a placeholder for scripts in a head. */
export function startsDocument (pieces: readonly Piece[]): boolean {
  const start = pieces.find(piece => typeof piece === 'string' && /\S/.test(piece))
  if (typeof start === 'string' && isDocument(start)) return true

  return pieces.some(piece => piece instanceof PlaceholderMarker && piece.placeholder === HEAD)
}

/**
 * Fills the placeholders. What has none goes before the end of a document's head or body; around a
 * fragment it goes only if that `isFinal`, since a fragment may still become part of a page. XML has no place for it.
 */
export function joinWithTags (pieces: readonly Piece[], tags: Printed, isFinal: boolean): Joined {
  const rest: [string, string, string] = [tags[STYLES], tags[HEAD], tags[BODY]]
  let html = ''
  let scriptsAt = Infinity

  for (const piece of pieces) {
    if (typeof piece === 'string') {
      html += piece
      continue
    }
    if (!(piece instanceof PlaceholderMarker)) throw strayItem(piece)

    if (piece.placeholder === BODY) scriptsAt = Math.min(scriptsAt, html.length)
    html += rest[piece.placeholder]
    rest[piece.placeholder] = ''
  }
  if (rest.every(text => text === '')) return { html, isComplete: true }

  const isWhole = isDocument(html)
  if (!isWhole && !isFinal) return { html, isComplete: false }
  if (!isWhole && isXmlDocument(html)) return { html, isComplete: true }

  const inParts = isWhole ? undefined : intoParts(html, rest.join(''))
  if (inParts !== undefined) return { html: inParts, isComplete: true }

  const ends = isWhole ? findEnds(html) : { head: html.length, body: html.length }
  // Scripts for the head must not come after the others, wherever the placeholder of those stands.
  const positions = [isWhole ? ends.head : afterDeclaration(html), Math.min(ends.head, scriptsAt), ends.body] as const
  return { html: insert(html, positions, rest), isComplete: true }
}

function insert (html: string, positions: readonly [number, number, number], tags: Printed): string {
  let result = ''
  let from = 0

  for (const placeholder of PLACEHOLDERS.toSorted((a, b) => positions[a] - positions[b])) {
    result += html.slice(from, positions[placeholder]) + tags[placeholder]
    from = positions[placeholder]
  }
  return result + html.slice(from)
}

function strayItem ({ location, chain }: Marker): Error {
  const problem = `This <${location.tag}> is written in a block of assets, but printed outside it.`
  const fix = 'Put <scripts> or <styles> inside the {% block %} or macro, not around it.'
  return locate(fault('FST_TH_DAMAGED_PLACEHOLDER', problem, fix), location, chain)
}
