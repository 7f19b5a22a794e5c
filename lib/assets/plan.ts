// Works out which items go to which placeholder, and remembers that for pages that declare the same again.
import { BoundedMap } from '../cache.js'
import { fault } from '../errors.js'
import { locate, type Source } from '../template/source.js'
import { AssetBlock, BODY, HEAD, STYLES } from './declaration.js'
import type { Delivery } from './delivery.js'
import type { Theme } from './files/store.js'
import { Graph, type Entry } from './graph.js'
import type { Libraries } from './libraries.js'
import { order } from './order.js'
import { Printout } from './printout.js'
import { verifyRoute, type RouteAssets } from './route.js'

/** For each spot, the file that holds its placeholder. */
export type Layouts = ReadonlyArray<Source | undefined>

type Printouts = readonly [styles: Printout, head: Printout, body: Printout]

/** Plans times themes has no useful bound, so each plan keeps the tags of this many. */
const KEPT_THEMES = 16

export class Plan {
  /** The entries of each spot, in order. */
  readonly spots: readonly [Entry[], Entry[], Entry[]] = [[], [], []]
  readonly size: number
  #printouts: Map<Theme, Printouts> | undefined
  #revision = -1

  constructor (entries: Entry[]) {
    for (const entry of entries) this.spots[entry.spot].push(entry)
    this.size = entries.length
  }

  printouts (delivery: Delivery, theme: Theme): Printouts {
    if (this.#revision !== delivery.revision) {
      this.#revision = delivery.revision
      this.#printouts = new BoundedMap(KEPT_THEMES)
    }
    let printouts = this.#printouts!.get(theme)
    if (printouts === undefined) this.#printouts!.set(theme, printouts = this.spots.map(entries => new Printout(delivery, theme, entries)) as never)
    return printouts
  }
}

/** A step in a tree of the sequences of blocks that were seen. */
class Step {
  plan: Plan | undefined = undefined
  /** Most steps have one way on, which is found without a map. */
  key: unknown = undefined
  next: Step | undefined = undefined
  others: Map<unknown, Step> | undefined = undefined
}

/** Data decides which blocks a page declares, so there is no end to the sequences. Past this weight all are forgotten. */
const MAX_WEIGHT = 20_000

export class Planner {
  #root = new Step()
  #weight = 0
  #routes = new WeakMap<RouteAssets, AssetBlock>()

  constructor (private readonly libraries: Libraries) {}

  clear (): void {
    this.#root = new Step()
    this.#weight = 0
    this.#routes = new WeakMap()
  }

  plan (blocks: readonly AssetBlock[], route: RouteAssets | undefined, layouts: Layouts, limit: number): Plan {
    if (this.#weight > MAX_WEIGHT) this.clear()
    let step = this.#step(this.#step(this.#step(this.#step(this.#root, route), layouts[STYLES]), layouts[HEAD]), layouts[BODY])
    for (const block of blocks) {
      if (!block.constant) return this.#make(blocks, route, layouts, limit)
      step = this.#step(step, block)
    }
    if (step.plan === undefined) {
      step.plan = this.#make(blocks, route, layouts, limit)
      this.#weight += step.plan.size
    }
    return step.plan
  }

  #step (from: Step, key: unknown): Step {
    if (from.key === key && from.next !== undefined) return from.next
    let step = from.others?.get(key)
    if (step !== undefined) return step
    step = new Step()
    this.#weight++
    if (from.next === undefined) Object.assign(from, { key, next: step })
    else (from.others ??= new Map()).set(key, step)
    return step
  }

  #make (blocks: readonly AssetBlock[], route: RouteAssets | undefined, layouts: Layouts, limit: number): Plan {
    const anyLayout = layouts[BODY] ?? layouts[HEAD] ?? layouts[STYLES]
    const graph = new Graph(this.libraries, route, (site, spot) => site !== undefined && site.source === (layouts[spot] ?? anyLayout))
    if (route !== undefined) graph.add(this.#routeBlock(route))
    for (const block of blocks) {
      graph.add(block)
      if (graph.entries.size > limit) throw block.site === undefined ? tooMany(limit) : locate(tooMany(limit), block.site)
    }
    return new Plan(order(graph.finish()))
  }

  #routeBlock (route: RouteAssets): AssetBlock {
    let block = this.#routes.get(route)
    if (block === undefined) {
      // Start-up does not see a route that was added before the plugin.
      verifyRoute(route, this.libraries, 'The route')
      block = new AssetBlock({ spot: BODY, priority: 0, needs: route.needs ?? [], once: undefined, repeat: false }, [], undefined)
      this.#routes.set(route, block)
    }
    return block
  }
}

export function tooMany (limit: number): Error {
  return fault('FST_TH_LIMIT_ASSETS', `The request has more than ${limit} distinct assets or pushes.`, 'Move the tag out of its loop, or raise `limits.assets`.')
}
