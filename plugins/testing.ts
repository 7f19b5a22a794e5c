// `render`: a view in a real request, with no port and no route.
import type { FastifyInstance } from 'fastify'
import { renderInRequest, repeatable, type Rendered, type RenderOptions } from '../lib/tooling/testing.js'
import { viewsFor } from '../lib/tooling/views-for.js'
import { pagesFor } from './request-state.js'
import { suiteOf } from './suite.js'
import './index.js'

export type { Rendered, RenderOptions }

/** A Fastify instance, whatever its kind of server, logger or type provider. */
type AnyApp = Pick<FastifyInstance, 'inject' | 'version'>

/**
 * Renders a page, or `{ raw: source }`, as a route at `options.url` would, after the app's hooks.
 * It rejects with the template's error. `uid`s are the same in each run.
 */
export async function render (
  app: AnyApp,
  page: string | { raw: string },
  data: object = {},
  options: RenderOptions = {}
): Promise<Rendered> {
  const { html, request } = await renderInRequest(app as FastifyInstance, options, reply => {
    const views = viewsFor(suiteOf(reply.server)!, options.propertyName)
    return views.page(reply, page, data)
  })

  const assets = request.assets.list()
  const pages = pagesFor(request, suiteOf(request.server)!.assets)
  return repeatable({ html, assets }, pages.key())
}
