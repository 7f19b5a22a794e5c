// Gives a context `app.tagHelpers`, and its requests `request.memo`.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { memo } from '../lib/memo.js'
import type { Registrar, Suite } from '../lib/suite.js'

/** `app.tagHelpers`. */
export type TagHelpers = Registrar

export function registerComponents (app: FastifyInstance, suite: Suite): void {
  app.decorate('tagHelpers', suite.api)
  app.addHook('onReady', async () => suite.verify())
  if (app.hasRequestDecorator('memo')) return
  app.decorateRequest('memo', function <T>(this: FastifyRequest, key: unknown, load: () => T): T {
    return memo(this, key, load)
  })
}
