// Collects what the renders and the code of one request declare.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Theme } from '../files/store.js'
import { Collection } from './collection.js'
import { BODY, HEAD, STYLES, type Declaration, type Placeholder } from './declare/declaration.js'
import type { AssetList, ListedAsset, RequestCollector } from './declare/host.js'
import type { RouteAssets } from './declare/route.js'
import type { OrderedAsset } from './order/graph.js'
import type { Layouts, Plan } from './order/plan.js'
import { Printer } from './print/printer.js'
import type { AssetSystem } from './system.js'

/** What one render, or one call of `request.assets`, has declared. */
export interface Contribution {
  declarations: readonly Declaration[]
  isFinished: boolean
}

const NOTHING: readonly Declaration[] = []
const NO_LAYOUTS: Layouts = []

export class Collector implements RequestCollector {
  /** Set by the first render. */
  reply: FastifyReply | undefined = undefined
  /** The files that hold the placeholders of the latest page that had any. */
  layouts = NO_LAYOUTS
  /** Counts the changes to what is collected. */
  revision = 0

  /** In the order in which code ran and renders began. */
  #contributions: Contribution[] = []
  #collection: Collection | undefined
  /** Whether the route's `config.assets` counts. It does not on an error page. */
  #followsRoute = true
  #printer: Printer | undefined

  constructor (readonly system: AssetSystem, readonly request: FastifyRequest | undefined) {}

  /** Made when it is first needed, by which time hooks have decided the request's tenant and nonce. */
  get printer (): Printer {
    this.#printer ??= new Printer(this.system, this)
    return this.#printer
  }

  get theme (): Theme {
    return this.printer.theme
  }

  /** The key that the loader is to be told, if anything was printed with one. */
  get keyForLoader (): string | undefined {
    return this.#printer?.keyForLoader
  }

  get route (): RouteAssets | undefined {
    if (!this.#followsRoute) return undefined

    const config = this.request?.routeOptions.config as { assets?: RouteAssets } | undefined
    return config?.assets
  }

  /** How many renders and calls have begun to contribute. */
  get size (): number {
    return this.#contributions.length
  }

  /** The declarations that count. */
  get collection (): Collection {
    if (this.#collection === undefined) {
      const collection = new Collection(this.system.limit)
      for (const { declarations } of this.#contributions) collection.add(declarations)
      this.#collection = collection
    }
    return this.#collection
  }

  declare (declaration: Declaration): void {
    this.fill(this.reserve(), [declaration])
  }

  /** Gives a render its place in the order. That stays empty unless the render succeeds. */
  reserve (): Contribution {
    const contribution = { declarations: NOTHING, isFinished: false }
    this.#contributions.push(contribution)
    return contribution
  }

  fill (contribution: Contribution, declarations: readonly Declaration[]): void {
    contribution.isFinished = true
    if (declarations.length === 0 && contribution.declarations.length === 0) return

    contribution.declarations = declarations
    this.#changed()
  }

  /** What all but the first `size` contributions have declared. */
  declaredAfter (size: number): Declaration[] {
    return this.#contributions.slice(size).flatMap(({ declarations }) => declarations)
  }

  /** For an error page: drops the route's say, and all but the first `size` contributions, finished or not. */
  dropAfter (size: number): void {
    this.#contributions = this.#contributions.slice(0, size)
    this.#followsRoute = false
    this.#collection = undefined
  }

  /** For what has been sent in an event. Renders that are still running keep their places. */
  dropFinished (): void {
    this.#contributions = this.#contributions.filter(({ isFinished }) => !isFinished)
    this.#changed()
  }

  hasPushes (stack: string): boolean {
    return this.collection.pushesTo(stack) !== undefined
  }

  /** The order of all that is collected so far. */
  plan (): Plan {
    return this.system.planner.plan(this.collection.blocks, this.route, this.layouts, this.system.limit)
  }

  list (): AssetList {
    const { placeholders } = this.plan()

    const listOf = (placeholder: Placeholder): ListedAsset[] => {
      const assets = placeholders[placeholder]
      return this.printer.each(assets).map((html, index) => listed(assets[index]!, html))
    }
    return { scripts: [...listOf(HEAD), ...listOf(BODY)], styles: listOf(STYLES) }
  }

  #changed (): void {
    this.revision++
    this.#collection = undefined
  }
}

function listed ({ item, priority, placeholder }: OrderedAsset, html: string): ListedAsset {
  const { url, text } = item!
  const content = url === undefined ? { code: text } : { url }
  return { ...content, priority, at: placeholder === BODY ? 'body' : 'head', html }
}
