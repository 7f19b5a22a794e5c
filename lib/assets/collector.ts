// Collects what the renders and the code of one request declare, and puts it into their HTML.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { isDocument } from '../html/document.js'
import { assemble, layoutsOf, startsDocument } from '../reply/placeholders.js'
import { Gathered } from '../reply/stacks.js'
import { describeLocation } from '../support/errors.js'
import type { Piece } from '../template/render/markers.js'
import type { Part } from '../template/render/part.js'
import { activeRender, type Render } from '../template/render/render.js'
import {
  AssetBlock, BODY, HEAD, PendingBlock, PendingPush, Push, STYLES, type Declaration, type Placeholder
} from './declare/declaration.js'
import { StackMarker } from './declare/markers.js'
import type { RouteAssets } from './declare/route.js'
import type { Layouts, Plan } from './order/plan.js'
import { Printer, type Printed } from './print/printer.js'
import type { AssetSystem } from './system.js'

declare module '../template/render/render.js' {
  interface RenderState {
    readonly collector: Collector
  }
}

/** The result of one render. It keeps its parts, so that what is declared later can still take its place. */
export interface Page {
  /** Undefined for a reply that code put together. */
  readonly parts: readonly Piece[] | undefined
  /** What the caller was given. */
  html: string
  /** What is in `html`. Undefined for a fragment that was left without assets. */
  plan: Plan | undefined
  /** The placeholders of `plan` that are in `html`. */
  placeholders: readonly Placeholder[]
  /** The collector's revision at which `html` had all the assets, or -1. */
  revision: number
}

const PLACEHOLDERS: readonly Placeholder[] = [STYLES, HEAD, BODY]
const NO_LAYOUTS: Layouts = []
/** A reply is made of the latest renders, and a request that streams may have thousands. Those with no assets in them go first. */
const KEPT_PAGES = 8

export class Collector {
  /** Set by the first render. */
  reply: FastifyReply | undefined = undefined
  /** Whether the route's `config.assets` counts. It does not on an error page. */
  #followsRoute = true
  /** In the order in which code ran and renders began. A render's list stays empty unless it succeeds. */
  #lists: Array<readonly Declaration[]> = []
  #pages: Page[] = []
  #revision = 0
  /** Changes when what was collected is dropped, so that a render which is still running adds nothing. */
  #epoch = 0
  #layouts = NO_LAYOUTS
  #printedStacks: Set<string> | undefined
  #printer: Printer | undefined
  #onlyBlocks = true

  constructor (readonly system: AssetSystem, readonly request: FastifyRequest | undefined) {}

  /** Made when it is first needed, by which time hooks have settled the request's tenant and nonce. */
  get printer (): Printer {
    return (this.#printer ??= new Printer(this.system, this))
  }

  /** The key that the loader is to be told, if anything was printed with one. */
  get key (): string | undefined {
    return this.#printer?.keyForLoader
  }

  get size (): number {
    return this.#lists.length
  }

  get hasPages (): boolean {
    return this.#pages.length > 0
  }

  declare (declaration: Declaration): void {
    this.#lists.push([declaration])
    this.#onlyBlocks &&= declaration instanceof AssetBlock
    this.#revision++
  }

  /** For an error page: drops all but the first `size` lists, and the route's say. */
  dropAfter (size: number): void {
    this.#lists = this.#lists.slice(0, size)
    this.#pages = []
    this.#followsRoute = false
    this.#epoch++
  }

  /**
   * Gives a render its place in the order. The function that it returns takes the render's text, once that
   * has succeeded. With `attach`, a fragment gets its assets at once.
   */
  begin (render: Render, attach: boolean): (text: string) => Page {
    if (activeRender() === undefined) this.system.files.refresh()
    const index = this.#lists.push([]) - 1
    const epoch = this.#epoch
    return text => {
      const parts = render.split(text)
      const page: Page = { parts, html: '', plan: undefined, placeholders: PLACEHOLDERS, revision: -1 }
      const lists = epoch === this.#epoch ? this.#lists : []
      const declarations = lists[index] = this.#resolve(render, render.root)
      if (declarations.length > 0) this.#revision++
      try {
        page.html = this.#fill(page, parts, attach)
      } catch (error) {
        lists[index] = []
        throw error
      }
      if (this.#pages.push(page) > KEPT_PAGES) this.#pages.splice(Math.max(0, this.#pages.slice(0, -1).findIndex(({ plan }) => plan === undefined)), 1)
      return page
    }
  }

  /** Whether an earlier render, or code, pushed to this stack. */
  hasPushes (stack: string): boolean {
    const pushes = (list: readonly Declaration[]): boolean => list.some(entry => entry instanceof Push && (entry.stack === stack || pushes(entry.inner)))
    return this.#lists.some(pushes)
  }

  /** The order of all that is collected so far. */
  plan (layouts = this.#layouts, gathered = this.#gather()): Plan {
    return this.system.planner.plan(gathered.blocks, this.#route(), layouts, this.system.limit)
  }

  /** Whether one of the latest renders gave this text. */
  rendered (text: string): boolean {
    return this.#pages.some(({ html }) => html === text)
  }

  /** An HTML reply with all that the request has collected. A second call adds only what is new. */
  finish (payload: string): string {
    const page = this.#pages.findLast(({ html }) => html === payload)
    if (page?.revision === this.#revision) return payload
    if (page?.parts !== undefined) return (page.html = this.#fill(page, page.parts, true))
    // The text was built or changed after the render, so only what it cannot have yet is added.
    const whole = isDocument(payload)
    const earlier = page ?? this.#pages.findLast(({ html, plan }) => plan !== undefined && (whole || payload.includes(html)))
    const plan = this.plan()
    const missing = this.#printerWithout(plan, earlier === undefined ? [] : [earlier])
    const head = whole && this.#hasLoader() && earlier?.plan === undefined ? this.printer.afterLoader(missing(HEAD)) : missing(HEAD)
    const { html } = assemble([payload], [missing(STYLES), head, missing(BODY)], true)
    this.#pages.push({ parts: undefined, html, plan, placeholders: PLACEHOLDERS, revision: this.#revision })
    return html
  }

  /** A message for each stack that got a push and was never printed, and for a fragment that was `sent` without its assets. */
  warnings (sent?: unknown): string[] {
    const isBare = this.#pages.findLast(({ html }) => html === sent)?.revision === -1 && this.plan().size > 0
    const bare = isBare ? ['The fragment is sent without its assets, since the type of the reply is not text/html.'] : []
    return bare.concat(this.#gather().unprinted(this.#printedStacks ?? new Set()).map(({ stack, location }) =>
      `${location === undefined ? '' : `${describeLocation(location)}: `}Nothing printed the push to "${stack}". Add <stack name="${stack}" /> to the layout.`))
  }

  #fill (page: Page, own: readonly Piece[], attach: boolean): string {
    const plain = own.length === 1 && typeof own[0] === 'string' ? own[0] : undefined
    const hasLoader = this.#hasLoader()
    if (plain !== undefined && this.#revision === 0 && this.#route() === undefined && !hasLoader) {
      page.revision = 0
      return plain
    }
    if (plain !== undefined && !attach && !isDocument(plain)) return plain
    const gathered = this.#gather()
    const parts = own.some(part => part instanceof StackMarker) ? gathered.expand(own, this.#printedStacks ??= new Set()) : own
    const layouts = layoutsOf(parts)
    const plan = this.plan(this.#layouts = layouts ?? this.#layouts, gathered)
    const withLoader = hasLoader && startsDocument(parts)
    const { html, complete } = assemble(parts, this.#print(plan, withLoader, page, parts), attach)
    page.placeholders = complete ? PLACEHOLDERS : PLACEHOLDERS.filter(placeholder => layouts?.[placeholder] !== undefined)
    page.plan = layouts !== undefined || withLoader || (complete && plan.size > 0) ? plan : undefined
    page.revision = complete ? this.#revision : -1
    return html
  }

  /** An earlier render with placeholders of its own may have become a part of this page, and its items with it. */
  #print (plan: Plan, withLoader: boolean, page: Page, parts: readonly Piece[]): Printed {
    const holds = (other: Page): boolean => other !== page && other.plan !== undefined && parts.some(part => typeof part === 'string' && part.includes(other.html))
    if (!this.#pages.some(holds)) return this.printer.all(plan, withLoader)
    const missing = this.#printerWithout(plan, this.#pages.filter(holds))
    return [missing(STYLES), withLoader ? this.printer.afterLoader(missing(HEAD)) : missing(HEAD), missing(BODY)]
  }

  #printerWithout (plan: Plan, pages: Page[]): (placeholder: Placeholder) => string {
    const present = new Set(pages.flatMap(page => page.placeholders.flatMap(placeholder => page.plan?.placeholders[placeholder] ?? [])).map(({ item }) => item!.key))
    return placeholder => this.printer.some(plan.placeholders[placeholder].filter(({ item }) => !present.has(item!.key)))
  }

  /** A render with no request may be an email. */
  #hasLoader (): boolean {
    return this.system.files.loader !== undefined && this.request !== undefined
  }

  #gather (): Gathered {
    // Most requests have one render and no push, and then its list serves as it is.
    if (this.#onlyBlocks && this.#lists.length === 1) return new Gathered(this.system.limit, this.#lists[0] as AssetBlock[])
    const gathered = new Gathered(this.system.limit)
    for (const list of this.#lists) gathered.add(list)
    return gathered
  }

  #route (): RouteAssets | undefined {
    return this.#followsRoute ? (this.request?.routeOptions.config as { assets?: RouteAssets } | undefined)?.assets : undefined
  }

  /** What a branch declared, with all of its text complete. */
  #resolve (render: Render, branch: Part): Declaration[] {
    const declarations = branch.declarations()
    for (let index = 0; index < declarations.length; index++) {
      const entry = declarations[index]!
      if (entry.constructor === AssetBlock) continue
      if (entry instanceof PendingBlock) {
        declarations[index] = entry.resolve()
        continue
      }
      this.#onlyBlocks = false
      if (entry instanceof PendingPush) {
        declarations[index] = Object.assign(entry.push, { parts: render.split(entry.text), inner: this.#resolve(render, entry.branch) })
      }
    }
    return declarations as Declaration[]
  }
}
