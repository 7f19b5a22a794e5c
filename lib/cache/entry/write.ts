// Turns what a part has rendered and declared into JSON.
import { ClientItem } from '../../assets/declare/client-items.js'
import { AssetBlock, type Push } from '../../assets/declare/declaration.js'
import type { Item } from '../../assets/declare/item.js'
import { LayoutNote } from '../../assets/declare/layouts.js'
import { PlaceholderMarker } from '../../assets/declare/markers.js'
import { Attributes } from '../../html/attributes.js'
import { fault } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { locate } from '../../template/parse/source.js'
import type { Piece } from '../../template/render/holes.js'
import type { Content, StoredBlock, StoredCall, StoredDeclaration, StoredPiece } from './entry.js'
import { NotPlain, pack } from './pack.js'
import { PostponedCall, type RenderedBody } from './postponed.js'
import type { Sources } from './sources.js'

export class EntryWriter {
  readonly calls: StoredCall[] = []
  readonly #indexes = new Map<PostponedCall, number>()
  readonly #blocks = new Map<AssetBlock, StoredDeclaration>()

  constructor (private readonly sources: Sources) {}

  content ({ pieces, declarations }: RenderedBody): Content {
    // A component in a loop declares the same block at each turn.
    const distinct = new Set<object>()
    const kept = declarations.filter(each => !isRepeat(each, distinct))

    return { pieces: pieces.map(piece => this.#piece(piece)), declarations: kept.map(each => this.#declaration(each)) }
  }

  #piece (piece: Piece): StoredPiece {
    if (typeof piece === 'string') return piece
    if (piece instanceof PostponedCall) return { call: this.#indexOf(piece) }

    const { location, chain } = piece
    if (piece instanceof PlaceholderMarker) return { placeholder: piece.placeholder, at: this.sources.store(location) }

    const problem = `This <${location.tag}> cannot stand inside <cache>.`
    throw locate(fault('FST_TH_CACHE_INPUT', problem, 'Put the <cache> inside it, or around more.'), location, chain)
  }

  #declaration (declared: object): StoredDeclaration {
    if (declared instanceof PostponedCall) return { call: this.#indexOf(declared) }
    if (declared instanceof AssetBlock) return getOrMake(this.#blocks, declared, () => this.#block(declared))

    const { options, pieces, inner, location } = declared as Push
    const content = this.content({ pieces, declarations: inner })
    return { push: options, content, at: location && this.sources.store(location) }
  }

  #block (block: AssetBlock): StoredDeclaration {
    const { options, items, location, constant } = block
    const at = location && this.sources.store(location)
    if (at !== undefined && items[0] instanceof ClientItem) return { client: at }

    const stored: StoredBlock = {
      options,
      items: items.map(item => [item.element, packAttributes(item), item.text, item.key]),
      at,
      constant,
      level: block instanceof LayoutNote ? block.level : undefined
    }
    return { block: JSON.stringify(stored) }
  }

  #indexOf (call: PostponedCall): number {
    return getOrMake(this.#indexes, call, () => {
      const bodies = call.bodies?.map(([name, body]) => [name, this.content(body)] as const) ?? []
      return this.calls.push({ ...call.stored, at: this.sources.store(call.location), bodies }) - 1
    })
  }
}

function isRepeat (declared: object, seen: Set<object>): boolean {
  if (!(declared instanceof AssetBlock) || declared.options.repeat) return false
  if (seen.has(declared)) return true

  seen.add(declared)
  return false
}

/** Of a value such as a `URL`, an element needs only the text. */
function packAttributes ({ attrs }: Item): string {
  function plain (value: unknown): unknown {
    try {
      pack(value)
      return value
    } catch (error) {
      if (!(error instanceof NotPlain)) throw error
      return typeof value === 'function' ? undefined : String(value)
    }
  }
  return pack(new Attributes(Attributes.list(attrs).map(each => ({ ...each, value: plain(each.value) }))))
}
