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

  async function itemsFor (nodes: readonly NavNode[], depth: number): Promise<MenuItem[]> {
    const listed = nodes.filter(node => node.menu !== false)
    const items = await Promise.all(listed.map(node => itemFor(node, depth)))
    return items.filter(item => item !== undefined)
  }

  async function itemFor (node: NavNode, depth: number): Promise<MenuItem | undefined> {
    const url = viewer.link(node)
    if (url === undefined && node.pattern !== undefined) return undefined
    if (node.allow !== undefined && !await viewer.passes(node)) return undefined

    // Most items have no children, and are spared the cost of `Promise.all`.
    const showsChildren = depth > 1 && node.children.length > 0
    const [crumb, children] = showsChildren
      ? await Promise.all([viewer.crumb(node, url, current), itemsFor(node.children, depth - 1)])
      : [await viewer.crumb(node, url, current), []]

    const isEmptyHeading = url === undefined && children.length === 0
    if (crumb === undefined || isEmptyHeading) return undefined
    return { ...crumb, active: false, ariaCurrent: undefined, children }
  }

  const [rootItem, items] = await Promise.all([
    root && options.withRoot ? itemFor(root, 1) : undefined,
    itemsFor(root?.children ?? tree.roots, options.depth ?? Infinity)
  ])

  const trail = new Set(current?.trail.map(({ id }) => id))
  const isMarked = mark(items, trail)
  if (rootItem === undefined) return items

  // The root lies above every other item, so it is marked only when none of them is.
  if (!isMarked) mark([rootItem], trail)
  return [rootItem, ...items]
}

/** Marks the branch that leads to the current page, and tells whether there is one. */
function mark (items: MenuItem[], trail: ReadonlySet<string>): boolean {
  const item = items.find(({ id }) => trail.has(id))
  if (item === undefined) return false

  item.active = true
  const isMarkedBelow = mark(item.children, trail)
  if (!isMarkedBelow) item.ariaCurrent = item.current ? 'page' : 'true'
  return true
}
