// Gathers the tree from routes as they are declared, and guards them.
import type { FastifyBaseLogger, FastifyInstance, FastifyRequest, preHandlerHookHandler, RouteOptions } from 'fastify'
import { fault } from '../support/errors.js'
import { addLastHook, describeRoute } from '../support/routes.js'
import { checkRouteNav } from './options.js'
import { isSamePath, parsePattern } from './pattern.js'
import type { Site } from './site.js'
import { navOf, navRoutes } from './strays.js'
import type { NavNode } from './tree.js'
import type { RouteNav } from './types.js'
import type { Visit } from './visit.js'

export class Routes {
  readonly #nodes = new Map<RouteNav, NavNode>()
  /** Routes that name another's node, as in `nav: 'account'`. */
  readonly #members: Array<{ id: string, source: string }> = []
  /** Routes with no `nav`. */
  readonly #others: Array<{ path: string, source: string }> = []

  constructor (private readonly site: Site, private readonly visitOf: (request: FastifyRequest) => Visit) {}

  /** `scope` is the context that declares the route. */
  add (scope: FastifyInstance, route: RouteOptions): void {
    const nav = navOf(route)
    const source = describeRoute(route)
    if (nav === undefined) {
      if (route.method !== 'HEAD' && route.method !== 'OPTIONS') this.#others.push({ path: route.url, source })
      return
    }

    navRoutes.claim(route)
    checkRouteNav(nav, source)

    const id = typeof nav === 'string' ? nav : nav.id
    if (typeof nav === 'string') this.#members.push({ id, source })
    else this.#addNode(nav, route, source)
    addLastHook(scope, route, 'guard', this.#guard(id))
  }

  finish (log: FastifyBaseLogger): void {
    this.site.tree.freeze()
    this.#checkMembers()
    this.#warnOfUnguarded(log)
  }

  #checkMembers (): void {
    const { tree } = this.site
    for (const { id, source } of this.#members) {
      if (tree.find(id) !== undefined) continue

      const fix = tree.suggest(id, `To make a node of it, write \`nav: { id: "${id}" }\`.`)
      throw fault('FST_TH_NAV_TREE', `${source} belongs to \`${id}\`, but nothing has that id.`, fix)
    }
  }

  /** It is easy to guard the GET of a path and forget its POST. */
  #warnOfUnguarded (log: FastifyBaseLogger): void {
    const guarded = [...this.site.tree.walk()].filter(({ guards }) => guards.length > 0)
    const byPath = new Map(guarded.map(node => [node.path, node]))

    for (const { path, source } of this.#others.splice(0)) {
      const node = byPath.get(path)
      if (node === undefined) continue

      const fix = `To guard it, add \`config: { nav: "${node.id}" }\`.`
      log.warn(`\`allow\` guards ${node.source} but not ${source}. ${fix}`)
    }
  }

  #addNode (nav: RouteNav, route: RouteOptions, source: string): void {
    // Fastify declares HEAD routes from the same config. An app may share one among methods too.
    let node = route.method === 'HEAD' ? this.site.tree.find(nav.id) : this.#nodes.get(nav)
    if (node === undefined || !isSamePath(node.path, route.url)) {
      node = this.site.tree.add(nav, { source, path: route.url, pattern: parsePattern(route.url), linkable: false })
      this.#nodes.set(nav, node)
    }
    if ([route.method].flat().includes('GET')) {
      node.linkable = true
      node.getRoutes.push(route)
    }
  }

  #guard (id: string): preHandlerHookHandler {
    return (request, _reply, done) => {
      const visit = this.visitOf(request)
      const admit = (): void => {
        visit.admitted = true
        done()
      }

      visit.forget()
      if (this.site.tree.get(id).guards.length === 0) return admit()

      visit.allows(id).then(
        isAllowed => isAllowed ? admit() : done(refused()),
        // Fastify would take a falsy reason for success.
        (error: Error | undefined) => done(error || notChecked())
      )
    }
  }
}

function refused (): Error {
  return fault('FST_TH_FORBIDDEN', 'You may not open this page.', 'Sign in with an account that may.')
}

function notChecked (): Error {
  return fault('FST_TH_FORBIDDEN', 'Your access could not be checked.', 'Try again.')
}
