// Finds routes with a `config.nav` that the plugin never saw, and whose `allow` would therefore guard nothing.
import type { FastifyInstance } from 'fastify'
import { fault } from '../support/errors.js'
import { describeRoute, RouteWatch } from '../support/routes.js'
import type { RouteNav } from './types.js'

export const navRoutes = new RouteWatch(route => navOf(route) !== undefined)

export function navOf ({ config }: { config?: unknown }): RouteNav | string | undefined {
  const { nav }: { nav?: RouteNav | string | null } = Object(config)
  return nav ?? undefined
}

export function refuseStrays (app: FastifyInstance): void {
  const stray = navRoutes.findStray(app)
  if (stray === undefined) return

  const why = 'was declared before the navigation plugin had loaded, or outside its context'
  const fix = 'Put `await app.register(navigation)` before the route, in its context or one above.'
  throw fault('FST_TH_NAV_TREE', `${describeRoute(stray)} has a \`config.nav\`, but ${why}.`, fix)
}
