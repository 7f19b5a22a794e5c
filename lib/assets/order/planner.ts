// Works out which items go to which placeholder, and remembers that for pages that declare the same again.
import { fault } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { locate, type Source } from '../../template/parse/source.js'
import { AssetBlock, BODY, HEAD, STYLES, type BlockOptions } from '../declare/declaration.js'
import type { Item } from '../declare/item.js'
import { LayoutNote } from '../declare/layouts.js'
import type { Libraries } from '../declare/libraries.js'
import { verifyRoute, type RouteAssets } from '../declare/route.js'
import { withBlanks } from './blanks.js'
import { Graph, type LevelOf, type OrderedAsset } from './graph.js'
import { order } from './order.js'
import { FilledPlan, KeptPlan, PagePlan, type Layouts, type Plan } from './plan.js'
import { withUsedFirst } from './wrappers.js'

/** A step in a tree of the sequences of blocks that were seen. */
class Step {
  plan: KeptPlan | undefined = undefined
  /** Most steps have one way on, which is found without a map. */
  key: unknown = undefined
  next: Step | undefined = undefined
  others: Map<unknown, Step> | undefined = undefined
}

/** Data decides which blocks a page declares, so the sequences have no end. Past this weight all are forgotten. */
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
    const shared = this.#sharedPlan(blocks, route, layouts, limit)
    if (shared !== undefined) return shared

    const assets = this.#link(blocks, route, layouts, limit)
    return new PagePlan(order(assets), assets.filter(isGroup))
  }

  /** Undefined if these blocks need a plan of their own. */
  #sharedPlan (
    blocks: readonly AssetBlock[],
    route: RouteAssets | undefined,
    layouts: Layouts,
    limit: number
  ): Plan | undefined {
    if (this.#weight > MAX_WEIGHT) this.clear()

    let step = this.#firstStep(route, layouts)
    let computed: Item[] | undefined

    for (const block of blocks) {
      if (block.constant) {
        step = this.#follow(step, block)
        continue
      }

      const shape = shapeOf(block)
      if (shape === undefined) return undefined

      step = this.#follow(step, block.location)
      step = this.#follow(step, shape)

      for (const item of block.items) {
        if (item.url !== undefined) continue
        computed ??= []
        computed.push(item)
      }
    }

    if (computed === undefined) {
      step.plan ??= this.#keptPlan(this.#link(blocks, route, layouts, limit))
      return step.plan
    }

    // The same code prints once, which blanks cannot know.
    if (hasDuplicates(computed)) return undefined

    step.plan ??= this.#keptPlan(this.#link(withBlanks(blocks), route, layouts, limit))
    if (hasAny(step.plan, computed)) return undefined

    return new FilledPlan(step.plan, computed)
  }

  #firstStep (route: RouteAssets | undefined, layouts: Layouts): Step {
    let step = this.#follow(this.#root, route)
    step = this.#follow(step, layouts[STYLES])
    step = this.#follow(step, layouts[HEAD])
    return this.#follow(step, layouts[BODY])
  }

  /** The step that a key leads to. It is made if the key is new. */
  #follow (from: Step, key: unknown): Step {
    if (from.key === key && from.next !== undefined) return from.next

    const known = from.others?.get(key)
    if (known !== undefined) return known

    const step = new Step()
    this.#weight++

    if (from.next === undefined) {
      from.key = key
      from.next = step
    } else {
      from.others ??= new Map()
      from.others.set(key, step)
    }
    return step
  }

  #keptPlan (assets: OrderedAsset[]): KeptPlan {
    const plan = new KeptPlan(order(assets), assets.filter(isGroup))
    this.#weight += PLAN_WEIGHT + plan.size
    return plan
  }

  /** The distinct assets and the groups, linked to what they need but not yet in order. */
  #link (
    blocks: readonly AssetBlock[],
    route: RouteAssets | undefined,
    layouts: Layouts,
    limit: number
  ): OrderedAsset[] {
    const graph = new Graph(this.libraries, route, layoutLevels(blocks, layouts))
    if (route !== undefined) graph.add(this.#routeBlock(route))

    for (const block of withUsedFirst(blocks)) {
      graph.add(block)
      if (graph.assets.size <= limit) continue

      const error = tooMany(limit)
      throw block.location === undefined ? error : locate(error, block.location)
    }

    return graph.finish()
  }

  /** A block with no items, which needs what the route needs. */
  #routeBlock (route: RouteAssets): AssetBlock {
    return getOrMake(this.#routes, route, () => {
      // Start-up does not see a route that was added before the plugin.
      verifyRoute(route, this.libraries, 'The route')

      const options: BlockOptions = {
        placeholder: BODY,
        priority: 0,
        needs: route.needs ?? [],
        once: undefined,
        repeat: false
      }
      return new AssetBlock(options, [], undefined)
    })
  }
}

/** A file that holds the placeholder and is no layout, such as an included head, counts as the outermost. */
function layoutLevels (blocks: readonly AssetBlock[], holders: Layouts): LevelOf {
  const anyHolder = holders[BODY] ?? holders[HEAD] ?? holders[STYLES]
  const levels = new Map<Source | undefined, number>()
  for (const block of blocks) {
    if (block instanceof LayoutNote) levels.set(block.location?.source, block.level)
  }

  return (location, placeholder) => {
    if (location === undefined) return 0

    const holdsPlaceholder = location.source === (holders[placeholder] ?? anyHolder)
    return levels.get(location.source) ?? (holdsPlaceholder ? Infinity : 0)
  }
}

function isGroup ({ item }: OrderedAsset): boolean {
  return item === undefined
}

function hasDuplicates (items: readonly Item[]): boolean {
  if (items.length < 2) return false

  const keys = new Set<string>()
  for (const { key } of items) keys.add(key)
  return keys.size < items.length
}

function hasAny (plan: KeptPlan, items: readonly Item[]): boolean {
  for (const { key } of items) {
    if (plan.has(key)) return true
  }
  return false
}

/**
 * All that decides where the items of a computed block go.
 * Undefined if it has other markup or an import map, whose text can decide that too.
 */
function shapeOf ({ options, items }: AssetBlock): string | undefined {
  const { placeholder, priority, needs, once, repeat } = options
  const onceKey = once === undefined ? '' : JSON.stringify(once)
  let shape = `${placeholder} ${priority} ${repeat} ${needs.join()} ${onceKey}`

  for (const item of items) {
    if (item.element === '' || item.isImportMap) return undefined
    shape += shapeOfItem(item)
  }

  return shape.length > MAX_SHAPE ? undefined : shape
}

function shapeOfItem (item: Item): string {
  if (item.url !== undefined) return `\n${item.html.length} ${item.html}`
  return `\n${item.element} ${item.timing} ${item.isModule}`
}

export function tooMany (limit: number): Error {
  return fault(
    'FST_TH_LIMIT_ASSETS',
    `The request has more than ${limit} distinct assets or pushes.`,
    'Move the tag out of its loop, or raise `limits.assets`.'
  )
}
