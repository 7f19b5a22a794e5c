// Finds routes with a `config.nav` that the plugin never saw, and whose `allow` would therefore guard nothing.
import type { FastifyInstance, RouteOptions } from 'fastify'
import { fault } from '../support/errors.js'
import { describeRoute, RouteWatch } from '../support/routes.js'
import type { RouteNav } from './types.js'

export const navRoutes = new RouteWatch(route => navOf(route) !== undefined)

export function navOf (route: RouteOptions): RouteNav | string | undefined {
  return (route.config as { nav?: RouteNav | string | null } | undefined)?.nav ?? undefined
}

export function refuseStrays (app: FastifyInstance): void {
  const stray = navRoutes.findStray(app)
  if (stray === undefined) return
  throw fault('FST_TH_NAV_TREE', `${describeRoute(stray)} has a \`config.nav\`, but was declared before the navigation plugin had loaded, or outside its context.`,
    'Put `await app.register(navigation)` before the route, in its context or one above.')
}
