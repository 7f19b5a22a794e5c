// Prints an entry into a render, as if its body had just run there.
import type { Views } from '../../app/views.js'
import { PlaceholderMarker } from '../../assets/declare/markers.js'
import { stacksOf } from '../../assets/declare/stacks.js'
import { getOrMake } from '../../support/maps.js'
import type { Source, TagLocation } from '../../template/parse/source.js'
import type { Provided } from '../../template/render/provided.js'
import type { Render } from '../../template/render/render.js'
import type { TextChange } from '../../template/render/rendered.js'
import { NO_BODY, type Body } from '../../template/render/slot.js'
import type { StoredAssets } from './assets.js'
import type { Content, Entry, StoredCall, StoredDeclaration, StoredLocation, StoredPiece } from './entry.js'
import { unpack } from './pack.js'
import { runPerRequest, unstorable } from './per-request.js'
import type { Sources } from './sources.js'

export interface ReplayHost {
  readonly views: Views
  readonly sources: Sources
  readonly assets: StoredAssets
}

export class Replay {
  /** What each call has printed. Its marker may stand in the text twice. */
  #printed: Map<number, string> | undefined

  /** `own` is the template that has the `<cache>`. `change` puts this reply's values in place of the tokens. */
  constructor (
    private readonly host: ReplayHost,
    private readonly render: Render,
    private readonly entry: Entry,
    private readonly own: Source,
    private readonly change: TextChange | undefined
  ) {}

  print ({ pieces, declarations }: Content): string {
    for (const declaration of declarations) this.#declare(declaration)

    let text = ''
    for (const piece of pieces) text += this.#piece(piece)
    return text
  }

  #declare (stored: StoredDeclaration): void {
    const { render, change, own, host: { assets } } = this

    if ('block' in stored) {
      const block = assets.block(stored.block, own)
      render.declare(change === undefined ? block : block.withText(change))
    } else if ('client' in stored) {
      assets.declareClient(render, stored.client, own)
    } else if ('call' in stored) {
      this.#call(stored.call)
    } else {
      const { stack, priority, once } = stored.push
      const options = { stack: this.#text(stack), priority, once: typeof once === 'string' ? this.#text(once) : once }
      const body: Body = () => this.print(stored.content)

      if (stored.at === undefined) stacksOf(render).pushAt(render, options, undefined, body)
      else stacksOf(render).push(options, this.#location(stored.at), body)
    }
  }

  #piece (piece: StoredPiece): string {
    if (typeof piece === 'string') return this.#text(piece)
    if ('call' in piece) return this.#call(piece.call)

    const { render } = this
    return render.mark(new PlaceholderMarker(this.#location(piece.at), render.chain, piece.placeholder))
  }

  #call (index: number): string {
    this.#printed ??= new Map()
    return getOrMake(this.#printed, index, () => this.#run(this.entry.calls[index]!))
  }

  #run (call: StoredCall): string {
    const { render, change } = this
    const [own, ...slots] = call.bodies.map(([name, content]) => [name, this.#body(content)] as const)
    const place = { ...render.here(), provided: this.#provided(call) }
    const { kind, name, scope } = call

    return render.within(place, () => runPerRequest(render, this.host.views, {
      kind,
      name,
      scope,
      location: this.#location(call.at),
      values: unpack(call.values, change),
      body: own?.[1] ?? NO_BODY,
      slots
    }))
  }

  #body (content: Content): Body {
    const isEmpty = content.pieces.every(piece => piece === '') && content.declarations.length === 0
    return isEmpty ? NO_BODY : () => this.print(content)
  }

  /** What the part provided around a call, in front of what the page provides. */
  #provided ({ provided }: StoredCall): Provided | undefined {
    let outer = this.render.provided

    for (const [key, packed] of provided) {
      outer = packed === null
        ? unstorable(key, outer)
        : { key, value: unpack(packed, this.change), outer, asked: undefined }
    }
    return outer
  }

  #text (text: string): string {
    return this.change === undefined ? text : this.change(text)
  }

  #location (stored: StoredLocation): TagLocation {
    return this.host.sources.restore(stored, this.own)
  }
}
