// Makes one import map of a page's, and puts it ahead of all that could import a module.
import { json } from '../../html/json.js'
import { isRecord } from '../../support/checks.js'
import { HEAD, STYLES } from '../declare/declaration.js'
import { Item } from '../declare/item.js'
import type { OrderedAsset } from './graph.js'

type ImportMap = Record<string, unknown>

/** `assets` are in order, and each has an item. */
export function withImportMapFirst (assets: OrderedAsset[]): OrderedAsset[] {
  const maps = assets.filter(({ item }) => item?.isImportMap)
  if (maps.length === 0) return assets

  // A preload starts to resolve a module's imports, and the styles may stand above the scripts.
  const preloads = assets.filter(({ item, placeholder }) => placeholder === STYLES && isModulePreload(item))
  const moved = new Set([...maps, ...preloads])
  for (const asset of moved) asset.placeholder = HEAD

  return [...merged(maps), ...preloads, ...assets.filter(asset => !moved.has(asset))]
}

/** Firefox takes only the first map of a page. One that is no JSON stays apart, for the browser to report. */
function merged (assets: OrderedAsset[]): OrderedAsset[] {
  const maps = assets.map(({ item }) => parse(item))
  const [first, second] = assets.filter((_, index) => maps[index] !== undefined)
  if (first?.item === undefined || second === undefined) return assets

  const whole = maps.filter(map => map !== undefined).reduce(merge)
  first.item = new Item('script', first.item.attrs, json(whole).toString())
  return [first, ...assets.filter((_, index) => maps[index] === undefined)]
}

function parse (item: Item | undefined): ImportMap | undefined {
  try {
    const map: unknown = JSON.parse(item?.text ?? '')
    return isRecord(map) ? map : undefined
  } catch {
    return undefined
  }
}

/** Where both have a name, the earlier wins, as in the browsers that take several maps. */
function merge (earlier: ImportMap, later: ImportMap): ImportMap {
  const entries = new Map(Object.entries(earlier))

  for (const [key, value] of Object.entries(later)) {
    const known = entries.get(key)
    if (known === undefined) entries.set(key, value)
    else if (isRecord(known) && isRecord(value)) entries.set(key, merge(known, value))
  }
  return Object.fromEntries(entries)
}

function isModulePreload (item: Item | undefined): boolean {
  return item?.element === 'link' && /\bmodulepreload\b/i.test(String(item.attrs.get('rel')))
}
