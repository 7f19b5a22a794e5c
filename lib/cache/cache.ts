// The cache of one set of views: prints each `<cache>` from its entry.
import type { FastifyBaseLogger } from 'fastify'
import type { Views } from '../app/views.js'
import { getOrMake } from '../support/maps.js'
import { isId } from '../template/render/ids.js'
import type { Render } from '../template/render/render.js'
import type { CacheAttributes } from './attributes.js'
import { Digest } from './digest.js'
import { StoredAssets } from './entry/assets.js'
import { Replay, type ReplayHost } from './entry/replay.js'
import { Sources } from './entry/sources.js'
import { fillTokens } from './entry/tokens.js'
import { refuseAsked, type Common } from './guards.js'
import { noteUse } from './history.js'
import { Lookup, type Result } from './lookup.js'
import { PartRender } from './part.js'
import { Session } from './session.js'
import type { Store } from './store/store.js'
import type { CacheTag, CacheUse, PageVariables } from './use.js'

export interface CacheSettings {
  readonly store: Store
  readonly timeout: number
  readonly version: string
  /** Whether other processes use the store too. */
  readonly isShared: boolean
  readonly log: FastifyBaseLogger
}

export class Cache implements ReplayHost {
  readonly sources: Sources
  readonly assets: StoredAssets
  readonly digest: Digest
  readonly #lookup: Lookup
  readonly #common: Common
  readonly #sessions = new WeakMap<Render, Session>()

  /** `registration` tells these views from the app's others, which may have the same files. */
  constructor (readonly views: Views, private readonly settings: CacheSettings, registration: unknown) {
    this.sources = new Sources(views)
    this.assets = new StoredAssets(views, this.sources)
    this.digest = new Digest(views, [settings.version, registration], settings.isShared)
    this.#common = { defaults: Object(views.settings.given.defaultContext), globals: views.engine.env.globals }
    this.#lookup = new Lookup(settings.store, settings.log, use => {
      return new PartRender(use, views, this.#common, this.sources)
    })
  }

  render (render: Render, tag: CacheTag, attributes: CacheAttributes, page: PageVariables): string {
    const use = this.#useOf(render, tag, attributes, page)
    const result = this.#lookup.find(use)
    if (!(result instanceof Promise)) return this.#print(render, use, result)

    return render.hole(tag.location, render.fork(), result, late => this.#print(render, use, late))
  }

  #useOf (render: Render, tag: CacheTag, attributes: CacheAttributes, page: PageVariables): CacheUse {
    const outer = outerPartOf(render)?.use
    const session = outer?.session ?? getOrMake(this.#sessions, render, () => this.#newSession(render))

    const { ttl, stale, tags, variables } = attributes
    const setting = [session.state.request !== undefined, isId(page.values.uid), ttl, stale]
    const baseKey = `${session.digest} ${tag.id} ${setting.join(' ')} ${tags.join(' ')}\n${variables}`
    const around = outer === undefined ? [] : [...outer.around, outer.baseKey]

    return { tag, attributes, session, baseKey, around, page, locals: render.shared, place: render.here() }
  }

  #newSession ({ state }: Render): Session {
    const { store, timeout } = this.settings
    const themeName = (): number => this.views.assets.files.store.themes.indexOf(state.collector.theme)
    return new Session(state, this.digest.read(), store, themeName, timeout)
  }

  #print (render: Render, use: CacheUse, { entry, how }: Result): string {
    refuseAsked(use, entry.asked, this.#common)
    outerPartOf(render)?.include(entry)
    if (entry.vary.length > 0) render.varyOn(entry.vary)
    if (!this.views.settings.production) noteUse(use, entry, how)

    const change = fillTokens(render, use, entry.tokens, outerPartOf(render))
    return new Replay(this, render, entry, use.tag.location.source, change).print(entry.content)
  }
}

function outerPartOf ({ state: { cached } }: Render): PartRender | undefined {
  return cached instanceof PartRender ? cached : undefined
}
