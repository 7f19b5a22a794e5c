// Finds routes with a `config.nav` that the plugin never saw, and whose `allow` would therefore guard nothing.
//
// A plugin's `onRoute` hook misses routes that are declared before it has loaded, as after a `register` with no
// `await`. Fastify lists no configs afterwards, and a hook on each request would slow every route. So this listens
// from the moment that an app is made.
import { subscribe } from 'node:diagnostics_channel'
import type { FastifyInstance, RouteOptions } from 'fastify'
import { fault } from '../errors.js'
import type { RouteNav } from './types.js'

/** By the app's server, which all of its contexts share. */
const declared = new WeakMap<object, RouteOptions[]>()
const claimed = new WeakSet<RouteOptions>()

subscribe('fastify.initialization', message => {
  const { fastify } = message as { fastify: FastifyInstance }
  const routes: RouteOptions[] = []
  declared.set(fastify.server, routes)
  fastify.addHook('onRoute', route => { if (navOf(route) !== undefined) routes.push(route) })
})

export function navOf (route: RouteOptions): RouteNav | string | undefined {
  return (route.config as { nav?: RouteNav | string | null } | undefined)?.nav ?? undefined
}

export function describeRoute ({ method, url }: RouteOptions): string {
  return `${[method].flat().join(',')} ${url}`
}

export function claim (route: RouteOptions): void {
  claimed.add(route)
}

export function refuseStrays (app: FastifyInstance): void {
  const stray = declared.get(app.server)?.find(route => !claimed.has(route))
  if (stray === undefined) return
  throw fault('FST_TH_NAV_TREE', `${describeRoute(stray)} has a \`config.nav\`, but was declared before the navigation plugin had loaded, or outside its context.`,
    'Put `await app.register(navigation)` before the route, in its context or one above.')
}
