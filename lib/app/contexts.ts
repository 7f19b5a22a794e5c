// What tools see of an app: each Fastify context that has the plugin, and each request as it begins.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Suite } from './suite.js'

export interface PluginContext {
  readonly app: FastifyInstance
  readonly suite: Suite
}

/** By the app's server, which all of its contexts share. */
const contexts = new WeakMap<object, PluginContext[]>()

/** Empty unless a view test is running. */
export const requestListeners = new Set<(request: FastifyRequest) => void>()

/** Whether the testing entry has been imported. Until then, an app in production has no hook for view tests. */
export const viewTests = { possible: false }

/** The apps that have that hook, by their server. */
export const testable = new WeakSet<object>()

export function addContext (context: PluginContext): void {
  contexts.set(context.app.server, [...contextsOf(context.app), context])
}

/** Those of the whole app, whichever of its contexts this is. */
export function contextsOf (app: FastifyInstance): readonly PluginContext[] {
  return contexts.get(app.server) ?? []
}

/** Only the root's `ready()` waits for the `onReady` hooks. */
export function rootOf (app: FastifyInstance): FastifyInstance {
  return Object.hasOwn(app, 'server') ? app : rootOf(Object.getPrototypeOf(app) as FastifyInstance)
}
