// The nodes of a site. They are gathered while routes are declared, and linked and frozen at start-up.
import type { RouteOptions } from 'fastify'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import type { Pattern } from './pattern.js'
import type { RouteNav } from './types.js'

export interface NavNode extends Readonly<Omit<RouteNav, 'data'>> {
  /** Where it was declared, for messages: `GET /accounts` or `nodes[0]`. */
  readonly source: string
  readonly data: Readonly<Record<string, unknown>>
  /** The path of a route. */
  readonly path?: string
  readonly pattern?: Pattern
  /** The URL of an outside link. */
  readonly url?: string
  /** A link can lead here: it is an outside link, or a route that answers GET. */
  linkable: boolean
  /** Its routes that answer GET. They are read late, since other plugins' `onRoute` hooks may change them. */
  readonly getRoutes: RouteOptions[]
  readonly children: NavNode[]
  /** The nodes from the root down to this one. */
  trail: readonly NavNode[]
  /** The nodes of the trail that have an `allow`. */
  guards: readonly NavNode[]
}

export class Tree {
  readonly roots: NavNode[] = []
  readonly #nodes = new Map<string, NavNode>()

  add (options: RouteNav, declared: Pick<NavNode, 'source' | 'path' | 'pattern' | 'linkable'>): NavNode {
    const earlier = this.#nodes.get(options.id)
    if (earlier !== undefined) {
      const problem = `${declared.source} has the id \`${options.id}\`, which ${earlier.source} has already.`
      const fix = `Give it another id, or write \`nav: ${show(options.id)}\` if the route belongs to that page.`
      throw fault('FST_TH_NAV_TREE', problem, fix)
    }

    // Copies, so that later changes to the app's objects do not reach the tree.
    const entries = Array.isArray(options.entries) ? [...options.entries] : options.entries
    const data = Object.freeze({ ...options.data })
    const node: NavNode = { ...options, ...declared, entries, data, getRoutes: [], children: [], trail: [], guards: [] }
    this.#nodes.set(node.id, node)
    return node
  }

  find (id: unknown): NavNode | undefined {
    return typeof id === 'string' ? this.#nodes.get(id) : undefined
  }

  get (id: unknown): NavNode {
    const node = this.find(id)
    if (node !== undefined) return node

    const fix = this.suggest(String(id), 'Give the route a `config.nav` with this id.')
    throw fault('FST_TH_UNKNOWN_ROUTE', `No route has the id ${show(id)}.`, fix)
  }

  suggest (id: string, otherwise: string): string {
    return didYouMean(id, this.#nodes.keys(), otherwise)
  }

  /** Each node, parents before their children, in the order of a menu. */
  * walk (nodes = this.roots): Generator<NavNode> {
    for (const node of nodes) {
      yield node
      yield * this.walk(node.children)
    }
  }

  freeze (): void {
    const ordered = [...this.#nodes.values()].sort((a, b) => (a.order ?? 0) - (b.order ?? 0))
    for (const node of ordered) {
      node.trail = this.#trailOf(node)
      node.guards = node.trail.filter(({ allow }) => allow !== undefined)
      const siblings = node.trail.at(-2)?.children ?? this.roots
      siblings.push(node)
    }

    for (const node of ordered) {
      Object.freeze(node)
      Object.freeze(node.children)
    }
    Object.freeze(this.roots)
  }

  #trailOf (node: NavNode): NavNode[] {
    const upward = new Set([node])
    let child = node

    while (child.parent !== undefined) {
      const parent = this.#parentOf(child, child.parent)
      if (upward.has(parent)) throw circle([...upward], parent)
      upward.add(parent)
      child = parent
    }
    return [...upward].reverse()
  }

  #parentOf ({ source }: NavNode, id: string): NavNode {
    const parent = this.#nodes.get(id)
    if (parent !== undefined) return parent

    const fix = this.suggest(id, 'Give a route that id, or add a heading in the option `nodes`.')
    throw fault('FST_TH_NAV_TREE', `${source} has the parent \`${id}\`, but nothing has that id.`, fix)
  }
}

/** A node as messages name it. */
export function describeNode ({ id, source }: NavNode): string {
  return `\`${id}\` (${source})`
}

function circle (upward: NavNode[], start: NavNode): Error {
  const steps = upward.slice(upward.indexOf(start)).map(describeNode)
  const problem = `The parents form a circle: ${steps.join(' → ')} → \`${start.id}\`.`
  return fault('FST_TH_NAV_TREE', problem, 'Give one of them another parent, or none.')
}
