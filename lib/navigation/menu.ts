// Works out the items of a menu, and which of them to mark.
import { boolean, count, shape, text } from '../support/checks.js'
import type { Site } from './site.js'
import type { NavNode } from './tree.js'
import type { Crumb, MenuItem, MenuOptions } from './types.js'

/** What a menu needs to know of a request. */
export interface Viewer {
  readonly site: Site
  readonly node: NavNode | undefined
  allows (id: string): Promise<boolean>
  passes (node: NavNode): Promise<unknown>
  link (node: NavNode): string | undefined
  crumb (node: NavNode, url: string | undefined, current: NavNode | undefined): Promise<Crumb | undefined>
}

const checkOptions = shape({ from: text, depth: count, withRoot: boolean })

export async function buildMenu (viewer: Viewer, options: MenuOptions = {}): Promise<MenuItem[]> {
  checkOptions(options, '')
  const { tree } = viewer.site
  const root = options.from === undefined ? undefined : tree.get(options.from)
  if (root !== undefined && !await viewer.allows(root.id)) return []
  const current = viewer.node

  async function level (nodes: readonly NavNode[], depth: number): Promise<MenuItem[]> {
    const items = await Promise.all(nodes.filter(node => node.menu !== false).map(node => item(node, depth)))
    return items.filter(found => found !== undefined)
  }

  async function item (node: NavNode, depth: number): Promise<MenuItem | undefined> {
    const url = viewer.link(node)
    if (url === undefined && node.pattern !== undefined) return undefined
    if (node.allow !== undefined && !await viewer.passes(node)) return undefined
    const below = depth > 1 && node.children.length > 0
    const [crumb, children] = below
      ? await Promise.all([viewer.crumb(node, url, current), level(node.children, depth - 1)])
      : [await viewer.crumb(node, url, current), []]
    // A heading with nothing under it leads nowhere.
    if (crumb === undefined || (url === undefined && children.length === 0)) return undefined
    return { ...crumb, active: false, ariaCurrent: undefined, children }
  }

  const [first, items] = await Promise.all([
    root && options.withRoot ? item(root, 1) : undefined,
    level(root?.children ?? tree.roots, options.depth ?? Infinity)
  ])
  const trail = new Set(current?.trail.map(({ id }) => id))
  const marked = mark(items, trail)
  if (first === undefined) return items
  // The root lies above every other item, so it is marked only when none of them is.
  if (!marked) mark([first], trail)
  return [first, ...items]
}

/** Marks the branch that leads to the current page, and tells whether there is one. */
function mark (items: MenuItem[], trail: ReadonlySet<string>): boolean {
  const item = items.find(({ id }) => trail.has(id))
  if (item === undefined) return false
  item.active = true
  if (!mark(item.children, trail)) item.ariaCurrent = item.current ? 'page' : 'true'
  return true
}
