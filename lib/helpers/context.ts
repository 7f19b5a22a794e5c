// What helpers, template functions and a component's `load` are all given.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { PlacedAssets, type Assets } from '../assets/declare/api.js'
import type { TagLocation } from '../template/parse/source.js'
import { inject } from '../template/render/provided.js'
import type { Render, Surroundings } from '../template/render/render.js'
import type { Section } from '../template/render/section.js'

/** What any code that runs for a template is given. */
export interface RenderContext {
  /** Undefined under `app.view()`. */
  request: FastifyRequest | undefined
  /** Undefined under `app.view()`. */
  reply: FastifyReply | undefined
  /** Declares assets at this place in the page. */
  assets: Assets
  /** What a `<provide>` or a helper around this place gave under this name. */
  inject: <T = unknown>(name: string, fallback?: T) => T
  /** Aborts when the client has left, or the `<defer>` around it is too slow. Give it to `fetch` or to a query. */
  readonly signal: AbortSignal
  /** Adds tags to the `<cache>` around this place. Outside one it does nothing. */
  dependsOn: (...tags: Array<string | readonly string[]>) => void
}

// One is made for each call of a `load`. With `declare`, a field is written once, and not first set to undefined.
// That keeps the constructor small enough for V8 to leave the object out where the `load` does not use it.
class PlacedContext implements RenderContext {
  declare request: FastifyRequest | undefined
  declare reply: FastifyReply | undefined
  declare assets: Assets
  declare inject: RenderContext['inject']
  declare dependsOn: RenderContext['dependsOn']
  readonly #section: Section

  constructor (render: Render, place: Surroundings, location: TagLocation | undefined) {
    const { request, collector, cached } = render.state

    this.#section = place.part.section
    this.request = request
    this.reply = collector.reply
    this.assets = new PlacedAssets(render, place, location)
    this.inject = <T>(name: string, fallback?: T) => inject(place, name, fallback) as T
    this.dependsOn = cached === undefined ? doNothing : (...tags) => cached.dependsOn(tags)
  }

  /** Few read it, and making one takes longer than a small `load` does. */
  get signal (): AbortSignal {
    return this.#section.signal
  }
}

export function renderContext (render: Render, place: Surroundings, location?: TagLocation): RenderContext {
  return new PlacedContext(render, place, location)
}

function doNothing (): void {}
