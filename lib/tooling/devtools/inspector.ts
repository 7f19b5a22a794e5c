// Keeps, for the latest pages, each asset with who asked for it and why it stands where it does.
import type { FastifyReply } from 'fastify'
import { BODY, HEAD, STYLES } from '../../assets/declare/declaration.js'
import type { RouteAssets } from '../../assets/declare/route.js'
import type { OrderedAsset } from '../../assets/order/graph.js'
import { usesIn, type PastUse } from '../../cache/history.js'
import type { Pages } from '../../reply/pages.js'
import { partsIn, type PastPart } from '../../streaming/history.js'
import { cut, itemOf, kindOf, labelOf } from './asset-names.js'
import { Explainer, type Asker } from './explainer.js'

interface InspectedItem {
  label: string
  kind: string
  priority: number
  html: string
  askers: Asker[]
  reasons: string[]
}

/** Plain text only, so that keeping it keeps no request. */
export interface InspectedPage {
  id: number
  method: string
  url: string
  status: number
  time: string
  size: number
  placeholders: Array<{ title: string, placeholder: string, items: InspectedItem[], more: number }>
  cached: readonly PastUse[]
  deferred: readonly PastPart[]
  excluded: string[]
  warnings: string[]
}

const KEPT_PAGES = 25
const KEPT_ITEMS = 500
const KEPT_ASKERS = 10
const KEPT_TEXT = 2000
const PLACEHOLDERS = [
  [STYLES, 'Styles', '<styles render />'],
  [HEAD, 'Scripts in the head', '<scripts render at="head" />'],
  [BODY, 'Scripts in the body', '<scripts render />']
] as const

export class Inspector {
  /** The latest first. */
  readonly pages: InspectedPage[] = []
  #count = 0

  record ({ request, statusCode }: FastifyReply, rendered: Pages, route: RouteAssets | undefined): void {
    const { collector } = rendered
    const plan = collector.plan()
    const explainer = new Explainer([...plan.placeholders.flat(), ...plan.groups], route)

    const placeholders = PLACEHOLDERS.map(([key, title, placeholder]) => {
      const all = plan.placeholders[key]
      const kept = all.slice(0, KEPT_ITEMS)
      const items = inspect(kept, collector.printer.each(kept), explainer)
      return { title, placeholder, items, more: all.length - kept.length }
    })

    this.#count++
    this.pages.unshift({
      id: this.#count,
      method: request.method,
      url: request.url,
      status: statusCode,
      time: new Date().toTimeString().slice(0, 8),
      size: plan.size,
      placeholders,
      cached: usesIn(request),
      deferred: partsIn(request),
      excluded: route?.exclude ?? [],
      warnings: rendered.warnings()
    })
    this.pages.splice(KEPT_PAGES)
  }
}

/** `printed` has the HTML of each asset. */
function inspect (assets: OrderedAsset[], printed: string[], explainer: Explainer): InspectedItem[] {
  return assets.map((asset, index) => ({
    label: labelOf(itemOf(asset)),
    kind: kindOf(itemOf(asset)),
    priority: asset.priority,
    html: cut(printed[index] ?? '', KEPT_TEXT),
    askers: explainer.askers(asset).slice(0, KEPT_ASKERS),
    reasons: explainer.reasons(asset, assets[index - 1])
  }))
}
