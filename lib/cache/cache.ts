// The cache of one set of views: prints each `<cache>` from its entry.
import type { FastifyBaseLogger } from 'fastify'
import type { Views } from '../app/views.js'
import { getOrMake } from '../support/maps.js'
import type { Render } from '../template/render/render.js'
import type { TextChange } from '../template/render/rendered.js'
import type { CacheAttributes } from './attributes.js'
import { Digest } from './digest.js'
import { StoredAssets } from './entry/assets.js'
import type { Entry } from './entry/entry.js'
import { Replay, type ReplayHost } from './entry/replay.js'
import { Sources } from './entry/sources.js'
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
  readonly log: FastifyBaseLogger
}

export class Cache implements ReplayHost {
  readonly sources: Sources
  readonly assets: StoredAssets
  readonly digest: Digest
  readonly #lookup: Lookup
  readonly #common: Common
  readonly #sessions = new WeakMap<Render, Session>()

  constructor (readonly views: Views, private readonly settings: CacheSettings) {
    this.sources = new Sources(views)
    this.assets = new StoredAssets(views, this.sources)
    this.digest = new Digest(views, settings.version)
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
    const setting = [session.state.request !== undefined, page.values.uid !== undefined, ttl, stale]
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

    const change = replacing(standInsOf(render, use, entry))
    return new Replay(this, render, entry, use.tag.location.source, change).print(entry.content)
  }
}

function outerPartOf ({ state: { cached } }: Render): PartRender | undefined {
  return cached instanceof PartRender ? cached : undefined
}

/** Each stand-in of an entry, with what this render has in its place. */
function standInsOf (render: Render, { page, session }: CacheUse, { standIns }: Entry): Map<string, string> {
  const { idPrefix, key, uid, facts } = standIns
  const values = new Map<string, string>()

  // Its ids begin with one of the page's, so no other has them, however often the entry is printed.
  if (idPrefix !== undefined) values.set(idPrefix, render.uid())
  if (uid !== undefined) values.set(uid, String(page.values.uid))
  if (key !== undefined) values.set(key, render.key())

  for (const [fact, standIn] of Object.entries(facts)) {
    values.set(standIn, outerPartOf(render)?.standInFor(fact) ?? String(session.fact(fact)))
  }
  return values
}

/** An id may have been through the `upper` filter. */
function replacing (values: ReadonlyMap<string, string>): TextChange | undefined {
  if (values.size === 0) return undefined

  const pairs = [...values].flatMap(([from, to]) => {
    return from === from.toUpperCase() ? [[from, to]] : [[from, to], [from.toUpperCase(), to.toUpperCase()]]
  })
  return text => pairs.reduce((result, [from = '', to]) => result.split(from).join(to), text)
}
