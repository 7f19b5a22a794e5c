// Makes stored declarations into blocks of assets again, and keeps them, so that the order of a page can be kept too.
import { LRUCache } from 'lru-cache'
import type { Views } from '../../app/views.js'
import { declarer } from '../../assets/declare/client-items.js'
import { AssetBlock } from '../../assets/declare/declaration.js'
import { Item } from '../../assets/declare/item.js'
import { LayoutNote } from '../../assets/declare/layouts.js'
import type { Attributes } from '../../html/attributes.js'
import { getOrMake } from '../../support/maps.js'
import type { Source } from '../../template/parse/source.js'
import type { Render } from '../../template/render/render.js'
import type { StoredBlock, StoredLocation } from './entry.js'
import { unpack } from './pack.js'
import type { Sources } from './sources.js'

const MAX_CHARACTERS = 2_000_000

export class StoredAssets {
  readonly #blocks = new LRUCache<string, AssetBlock>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: (_block, json) => json.length
  })

  readonly #clients = new Map<string, (render: Render) => void>()

  constructor (private readonly views: Views, private readonly sources: Sources) {
    views.engine.onInvalidate.push(() => {
      this.#blocks.clear()
      this.#clients.clear()
    })
  }

  /** `own` is the template that has the `<cache>`. */
  block (json: string, own: Source): AssetBlock {
    const known = this.#blocks.get(json)
    if (known !== undefined && !this.sources.isTwin(known.location?.source, own)) return known

    const block = this.#restore(JSON.parse(json) as StoredBlock, own)
    this.#blocks.set(json, block)
    return block
  }

  /** Declares the client code beside a template, which this process may never have compiled. */
  declareClient (render: Render, at: StoredLocation, own: Source): void {
    const declare = getOrMake(this.#clients, at[0], () => {
      const { engine, assets: { files: { client } } } = this.views
      const location = this.sources.restore(at, own)
      return declarer(client, client.files.beside(engine, location.source.path ?? ''), location)
    })
    declare(render)
  }

  #restore ({ options, items, at, constant, level }: StoredBlock, own: Source): AssetBlock {
    const location = at && this.sources.restore(at, own)
    if (location !== undefined && level !== undefined) return new LayoutNote(location, level)

    const restored = items.map(([element, attrs, text, key]) => {
      return new Item(element, unpack(attrs) as Attributes, text, key)
    })
    return new AssetBlock(options, restored, location, constant)
  }
}
