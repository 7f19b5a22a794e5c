// What helpers, template functions and a component's `load` are all given.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { PlacedAssets, type Assets } from '../assets/declare/api.js'
import type { TagLocation } from '../template/parse/source.js'
import { inject } from '../template/render/provided.js'
import type { Render, Surroundings } from '../template/render/render.js'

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
}

export function renderContext (render: Render, place: Surroundings, location?: TagLocation): RenderContext {
  return {
    request: render.state.request,
    reply: render.state.collector.reply,
    assets: new PlacedAssets(render, place, location),
    inject: <T>(name: string, fallback?: T) => inject(place, name, fallback) as T
  }
}
