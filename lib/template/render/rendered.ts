// The result of a render, or of any part of one, as a value: its text in pieces, with what it declared.
//
// It holds nothing of a reply or of the render that made it. So it can be kept, printed later, or printed again.
// Nonces and themed URLs come with the tags of its assets. The key and the ids are put in by `bind`.
import type { Piece } from './holes.js'
import { idRenamer } from './ids.js'
import type { Part } from './part.js'
import type { Render } from './render.js'

export type TextChange = (text: string) => string

/** What a template or code asks the page for, such as a script or a push. */
export interface Declared {
  /** The same with each text in it changed. */
  withText (change: TextChange): Declared
}

export interface Rendered {
  readonly pieces: readonly Piece[]
  /** In the order of the page. */
  readonly declarations: readonly Declared[]
  /** The request headers that it depends on. */
  readonly vary: readonly string[]
  /** What the ids in it start with. Undefined if it has none. */
  readonly idPrefix: string | undefined
  /** What stands in it for the reply's key. Undefined if nothing does. */
  readonly keyToken: string | undefined
}

/** What belongs to one reply. Each is asked for only if the value needs it. */
export interface Binding {
  key (): string
  /** Given the value's own prefix. The same ids must not be printed twice, so only a first print may keep that. */
  idPrefix (own: string): string
}

/** A declaration or a marker that holds text, and so is complete only when the render has ended. */
export abstract class Pending {
  /** Undefined if it was dropped. */
  abstract resolve (reader: Reader): object | string | undefined
}

const NO_HEADERS: readonly string[] = []

/** Reads the text and the parts of a render that has no work left. */
export class Reader {
  readonly #taken = new Set<Part>()

  constructor (private readonly render: Render) {}

  pieces (text: string): Piece[] {
    const pieces = this.render.split(text)
    const { rewrites } = this.render

    for (let index = 0; index < pieces.length; index++) {
      const piece = pieces[index]!
      if (piece instanceof Pending) pieces[index] = piece.resolve(this) as Piece
      else if (rewrites !== undefined && typeof piece === 'string') pieces[index] = rewritten(piece, rewrites)
    }
    return pieces
  }

  declarations (part: Part): Declared[] {
    const plain = part.plainDeclarations
    if (plain !== undefined) return plain.slice() as Declared[]

    // Each is resolved as it is met, since a push may hold the first use of a slot.
    const declarations: Declared[] = []
    part.eachDeclaration(this.#taken, entry => {
      const declaration = entry instanceof Pending ? entry.resolve(this) : entry
      if (declaration !== undefined) declarations.push(declaration as Declared)
    })
    return declarations
  }
}

function rewritten (text: string, rewrites: TextChange[]): string {
  return rewrites.reduce((result, rewrite) => rewrite(result), text)
}

/** The value of what rendered in `part` and gave `text`. */
export function renderedOf (render: Render, part: Part, text: string): Rendered {
  const reader = new Reader(render)
  return {
    pieces: reader.pieces(text),
    declarations: reader.declarations(part),
    vary: render.vary === undefined ? NO_HEADERS : [...render.vary],
    idPrefix: render.idPrefix,
    keyToken: render.keyToken
  }
}

/** The value with the key and the ids of one reply, in its markup, its scripts and its pushes. */
export function bind (rendered: Rendered, binding: Binding): Rendered {
  const { keyToken, idPrefix: ownPrefix } = rendered
  let bound = rendered

  if (keyToken !== undefined) {
    const key = binding.key()
    bound = { ...withText(bound, text => text.replaceAll(keyToken, key)), keyToken: undefined }
  }

  if (ownPrefix !== undefined) {
    const idPrefix = binding.idPrefix(ownPrefix)
    if (idPrefix !== ownPrefix) bound = { ...withText(bound, idRenamer(ownPrefix, idPrefix)), idPrefix }
  }

  return bound
}

export function piecesWithText (pieces: readonly Piece[], change: TextChange): Piece[] {
  return pieces.map(piece => typeof piece === 'string' ? change(piece) : piece.withText?.(change) ?? piece)
}

function withText (rendered: Rendered, change: TextChange): Rendered {
  return {
    ...rendered,
    pieces: piecesWithText(rendered.pieces, change),
    declarations: rendered.declarations.map(declaration => declaration.withText(change))
  }
}
