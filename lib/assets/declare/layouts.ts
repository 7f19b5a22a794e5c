// Tells the order which files ran as layouts, and how far out. `extends` may be computed, so only a render knows.
import { getOrMake } from '../../support/maps.js'
import type { Tag } from '../../template/compile/registry.js'
import type { Node, NodeList } from '../../template/parse/nodes.js'
import { TOP, type Source, type TagLocation } from '../../template/parse/source.js'
import { findNode, helperNode, isHelper } from '../../template/parse/tree.js'
import type { Context } from '../../template/render/context.js'
import type { Render } from '../../template/render/render.js'
import { AssetBlock, BODY } from './declaration.js'

const ASSET_TAGS = new Set(['scripts', 'styles', 'client'])

/** A block with no items, which says that its file is a layout. The page's own layout has the level 1. */
export class LayoutNote extends AssetBlock {
  constructor (location: TagLocation, readonly level: number) {
    super({ placeholder: BODY, priority: 0, needs: [], once: undefined, repeat: false }, [], location, true)
  }
}

/** Makes a template that has assets, and could be a layout, say when it runs as one. */
export function noteLayout (tree: NodeList, source: Source): void {
  if (findNode(tree, isPartOfLayout) === undefined || findNode(tree, declaresAssets) === undefined) return

  const notes = new Map<number, LayoutNote>()
  function declare (render: Render, { layoutLevel: level }: Context): void {
    if (level > 0) render.declare(getOrMake(notes, level, () => new LayoutNote(source.location(TOP), level)))
  }

  const tag: Tag = { compile: c => c.line(`${c.constant(declare)}(render, context);`) }
  tree.children.unshift(helperNode(TOP, 'layout', tag, [], []))
}

function isPartOfLayout ({ typename }: Node): boolean {
  return typename === 'Block' || typename === 'Extends'
}

function declaresAssets (node: Node): boolean {
  return isHelper(node) && ASSET_TAGS.has(node.name)
}
