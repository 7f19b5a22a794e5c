// A tag in a cached part that runs for each request, while that part is being rendered.
import { fault } from '../../support/errors.js'
import type { Call, TagLocation } from '../../template/parse/source.js'
import type { PerRequestCall } from '../../template/render/cached.js'
import type { Marker, Piece } from '../../template/render/holes.js'
import type { Part } from '../../template/render/part.js'
import type { Provided } from '../../template/render/provided.js'
import type { Render } from '../../template/render/render.js'
import { Pending, type Declared, type Reader } from '../../template/render/rendered.js'
import { packOrRefuse } from '../attributes.js'
import type { StoredCall } from './entry.js'
import { NotPlain, pack } from './pack.js'

/** Text with what it declared. */
export interface RenderedBody {
  readonly pieces: readonly Piece[]
  readonly declarations: readonly Declared[]
}

/** It is a marker in the text, and a declaration too, so that what it will declare keeps its place in the order. */
export class PostponedCall extends Pending implements Marker {
  readonly location: TagLocation
  readonly chain: Call | undefined
  readonly stored: Pick<StoredCall, 'kind' | 'name' | 'scope' | 'values' | 'provided'>
  /** Undefined until the render has ended. */
  bodies: Array<readonly [name: string, body: RenderedBody]> | undefined
  readonly #texts: Array<{ name: string, part: Part, text: string }> = []

  constructor (render: Render, { kind, name, location, scope, values, body, slots = [] }: PerRequestCall) {
    super()
    this.location = location
    this.chain = render.chain

    const provided = providedAt(render.provided)
    this.stored = { kind, name, scope, values: packValues(render, location, values), provided }

    const around = render.here()
    around.part.declarePending(this)

    for (const [slot, content] of [['', body] as const, ...slots]) {
      const part = around.part.aside()
      this.#texts.push({ name: slot, part, text: render.within({ ...around, part }, content) })
    }
  }

  resolve (reader: Reader): this {
    this.bodies ??= this.#texts.map(({ name, part, text }) => {
      return [name, { pieces: reader.pieces(text), declarations: reader.declarations(part) }]
    })
    return this
  }
}

function packValues (render: Render, { tag }: TagLocation, values: unknown): string {
  const what = `What <${tag}> is given inside <cache>`
  const packed = packOrRefuse(values, what)
  if (render.markers?.isIn(packed) !== true) return packed

  const problem = `${what} holds markup that is rendered for each request.`
  throw fault('FST_TH_CACHE_INPUT', problem, 'Give that markup as its body or as a slot.')
}

/** A value that is no plain data is null, and is an error only for a tag that asks for it. */
function providedAt (innermost: Provided | undefined): StoredCall['provided'] {
  const values: Array<[string, string | null]> = []

  for (let link = innermost; link !== undefined; link = link.outer) {
    if (link.key !== undefined) values.unshift([link.key, packIfPlain(link.value)])
  }
  return values
}

function packIfPlain (value: unknown): string | null {
  try {
    return pack(value)
  } catch (error) {
    if (error instanceof NotPlain) return null
    throw error
  }
}
