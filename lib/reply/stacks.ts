// Puts the pushes of a request in place of the stacks in a page.
import type { Collection } from '../assets/collection.js'
import { StackMarker } from '../assets/declare/markers.js'
import { fault } from '../support/errors.js'
import { locate } from '../template/parse/source.js'
import type { Piece } from '../template/render/holes.js'
import { inOrder, markedPieces } from './pushes.js'

/** Tells the loader that what a `th-stack` element shows is to go when the first push comes. */
const EMPTY = '<template data-th-empty></template>'

/** The names of the stacks that were printed, each with whether it stands only in `th-stack` elements. */
export type PrintedStacks = Map<string, boolean>

/**
 * `pieces` with each stack replaced by its content. The names of those stacks are added to `printed`.
 * `key` is the reply's, if a script of ours can add pushes to its page.
 */
export function withStacks (
  pieces: readonly Piece[],
  collection: Pick<Collection, 'pushesTo'>,
  printed: PrintedStacks,
  key: string | undefined
): Piece[] {
  const result: Piece[] = []
  /** The stacks whose pushes are being printed, outermost first. */
  const open: string[] = []

  function addPieces (some: readonly Piece[]): void {
    for (const piece of some) {
      if (piece instanceof StackMarker) addStack(piece)
      else result.push(piece)
    }
  }

  function addStack ({ name, required, fallback, isLive, location, chain }: StackMarker): void {
    const takesMore = isLive && key !== undefined
    const pushes = collection.pushesTo(name)
    printed.set(name, isLive && printed.get(name) !== false)

    if (pushes === undefined && required) throw locate(nothingPushed(name), location, chain)
    if (pushes === undefined) return addPieces(takesMore && fallback.some(shows) ? [...fallback, EMPTY] : fallback)
    if (open.includes(name)) throw locate(circle([...open.slice(open.indexOf(name)), name]), location, chain)

    open.push(name)
    for (const push of inOrder(pushes)) addPieces(takesMore ? markedPieces(push, key) : push.pieces)
    open.pop()
  }

  addPieces(pieces)
  return result
}

function shows (piece: Piece): boolean {
  return typeof piece !== 'string' || piece.trim() !== ''
}

function nothingPushed (name: string): Error {
  const problem = `Nothing was pushed to the required stack "${name}".`
  return fault('FST_TH_STACK_REQUIRED', problem, `Add <push to="${name}">…</push> to the page.`)
}

function circle (names: string[]): Error {
  const problem = `A stack is printed inside what was pushed to it: ${names.join(' → ')}.`
  return fault('FST_TH_CIRCULAR_STACK', problem, 'Move this stack out of the push.')
}
