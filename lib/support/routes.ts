// What the plugins that read a route's `config` share: the routes that they missed, and the order of their hooks.
//
// A plugin's `onRoute` hook misses routes that are declared before it has loaded, as after a `register` with no
// `await`, or outside its context. Fastify lists no configs afterwards, and a hook on each request would slow every
// route. So this listens from the moment that an app is made.
import { subscribe } from 'node:diagnostics_channel'
import type { FastifyInstance, preHandlerHookHandler, RouteOptions } from 'fastify'

/** The routes that need a plugin, so that start-up can stop for one that would run without its guard. */
export class RouteWatch {
  /** By the app's server, which all of its contexts share. */
  readonly #declared = new WeakMap<object, RouteOptions[]>()
  readonly #claimed = new WeakSet<RouteOptions>()

  constructor (needsPlugin: (route: RouteOptions) => boolean) {
    subscribe('fastify.initialization', message => {
      const { fastify } = message as { fastify: FastifyInstance }
      const routes: RouteOptions[] = []
      this.#declared.set(fastify.server, routes)

      fastify.addHook('onRoute', route => {
        if (needsPlugin(route)) routes.push(route)
      })
    })
  }

  /** Notes that the plugin has seen this route. */
  claim (route: RouteOptions): void {
    this.#claimed.add(route)
  }

  /** A route that needs the plugin, and that the plugin has not seen. */
  findStray (app: FastifyInstance): RouteOptions | undefined {
    const routes = this.#declared.get(app.server)
    return routes?.find(route => !this.#claimed.has(route))
  }
}

export function describeRoute ({ method, url }: RouteOptions): string {
  const methods = [method].flat().join(',')
  return `${methods} ${url}`
}

/** A request is let in before its form is bound, whichever plugin was registered first. */
const STEPS = ['guard', 'bind'] as const
const ranks = new WeakMap<object, number>()

/** The app's own hooks have no rank, and come first. */
function rankOf (hook: object): number {
  return ranks.get(hook) ?? -1
}

/** Adds a `preHandler` that runs after all of the app's. `scope` is the context that declares the route. */
export function addLastHook (
  scope: FastifyInstance,
  route: RouteOptions,
  step: typeof STEPS[number],
  hook: preHandlerHookHandler
): void {
  ranks.set(hook, STEPS.indexOf(step))

  // Deferred, to come after the hooks that other plugins add from their own `onRoute`.
  scope.after(() => {
    const hooks = [route.preHandler ?? [], hook].flat()
    route.preHandler = hooks.sort((a, b) => rankOf(a) - rankOf(b))
  })
}
