// Works out which items go to which placeholder, and remembers that for pages that declare the same again.
import { fault } from '../../support/errors.js'
import { locate } from '../../template/parse/source.js'
import { AssetBlock, BODY, HEAD, STYLES } from '../declare/declaration.js'
import type { Item } from '../declare/item.js'
import type { Libraries } from '../declare/libraries.js'
import { verifyRoute, type RouteAssets } from '../declare/route.js'
import { withStandIns } from './blanks.js'
import { Graph } from './graph.js'
import { order } from './order.js'
import { FilledPlan, KeptPlan, type Layouts, type Plan } from './plan.js'

/** A step in a tree of the sequences of blocks that were seen. */
class Step {
  plan: KeptPlan | undefined = undefined
  /** Most steps have one way on, which is found without a map. */
  key: unknown = undefined
  next: Step | undefined = undefined
  others: Map<unknown, Step> | undefined = undefined
}

/** Data decides which blocks a page declares, so there is no end to the sequences. Past this weight all are forgotten. */
const MAX_WEIGHT = 20_000
/** What a plan holds however few its items are, counted in items. */
const PLAN_WEIGHT = 30
/** A URL can be made from data too. A longer shape is not kept. */
const MAX_SHAPE = 1000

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
    let computed: Item[] | undefined
    for (const block of blocks) {
      if (block.constant) {
        step = this.#step(step, block)
        continue
      }
      const shape = shapeOf(block)
      if (shape === undefined) return this.#make(blocks, route, layouts, limit)
      step = this.#step(this.#step(step, block.location), shape)
      for (const item of block.items) if (item.url === undefined) (computed ??= []).push(item)
    }
    // The same code prints once, which stand-ins cannot know.
    const keys = computed?.map(({ key }) => key)
    if (keys !== undefined && keys.length > 1 && new Set(keys).size < keys.length) return this.#make(blocks, route, layouts, limit)
    if (step.plan === undefined) {
      step.plan = this.#make(computed === undefined ? blocks : withStandIns(blocks), route, layouts, limit)
      this.#weight += PLAN_WEIGHT + step.plan.size
    }
    const { plan } = step
    if (computed === undefined) return plan
    return keys!.some(key => plan.has(key)) ? this.#make(blocks, route, layouts, limit) : new FilledPlan(plan, computed)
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

  #make (blocks: readonly AssetBlock[], route: RouteAssets | undefined, layouts: Layouts, limit: number): KeptPlan {
    const anyLayout = layouts[BODY] ?? layouts[HEAD] ?? layouts[STYLES]
    const graph = new Graph(this.libraries, route, (location, placeholder) => location !== undefined && location.source === (layouts[placeholder] ?? anyLayout))
    if (route !== undefined) graph.add(this.#routeBlock(route))
    for (const block of blocks) {
      graph.add(block)
      if (graph.entries.size > limit) throw block.location === undefined ? tooMany(limit) : locate(tooMany(limit), block.location)
    }
    const entries = graph.finish()
    return new KeptPlan(order(entries), entries.filter(({ item }) => item === undefined))
  }

  #routeBlock (route: RouteAssets): AssetBlock {
    let block = this.#routes.get(route)
    if (block === undefined) {
      // Start-up does not see a route that was added before the plugin.
      verifyRoute(route, this.libraries, 'The route')
      block = new AssetBlock({ placeholder: BODY, priority: 0, needs: route.needs ?? [], once: undefined, repeat: false }, [], undefined)
      this.#routes.set(route, block)
    }
    return block
  }
}

/** All that decides where the items of a computed block go. Undefined if it has other markup, whose text can decide that too. */
function shapeOf ({ options: { placeholder, priority, needs, once, repeat }, items }: AssetBlock): string | undefined {
  let shape = `${placeholder} ${priority} ${repeat} ${needs.join()} ${once === undefined ? '' : JSON.stringify(once)}`
  for (const item of items) {
    const { element, url, timing, isModule } = item
    if (element === '') return undefined
    shape += url === undefined ? `\n${element} ${timing} ${isModule}` : `\n${item.html.length} ${item.html}`
  }
  return shape.length > MAX_SHAPE ? undefined : shape
}

export function tooMany (limit: number): Error {
  return fault('FST_TH_LIMIT_ASSETS', `The request has more than ${limit} distinct assets or pushes.`, 'Move the tag out of its loop, or raise `limits.assets`.')
}
