// What the scanner keeps while it reads: the lists that it rebuilds, and the helpers whose end tags are to come.
import type { Bookmark, Cursor } from './cursor.js'
import type { HelperNode, Node, TagSyntax } from './nodes.js'

/** What stands in these is not loaded with the page, so it is no child of the helper around them. */
const INERT = new Set(['noscript', 'template'])

/** A list of siblings that is being rebuilt. */
export interface Siblings {
  readonly cursor: Cursor
  /** Where nodes go now: the body of the innermost helper that opened in this list, or the list's own result. */
  output: Node[]
  /** All before this bookmark is in an output. */
  copied: Bookmark
  /** An attribute showed that a tag which starts in this list is a helper. It may stand in a statement. */
  found?: { start: TagStart, tag: TagSyntax } | undefined
}

/** The `<` and the name of a start or end tag. */
export interface TagStart {
  readonly name: string
  readonly siblings: Siblings
  readonly bookmark: Bookmark
}

/** These never change, so each branch of an `if` can start from the same one. */
export interface OpenHelper {
  readonly node: HelperNode
  /** Undefined for a block tag, which Nunjucks has closed already. */
  readonly siblings: Siblings | undefined
  /** Where nodes go again after its end tag. */
  readonly outerOutput: Node[]
  /** How many plain elements of the helper's name are open in it. */
  readonly namesakes: number
  /** How many inert elements are open in it. */
  readonly inert: number
  readonly parent: OpenHelper | undefined
}

export function openHelper (node: HelperNode, parent: OpenHelper | undefined, siblings?: Siblings): OpenHelper {
  return { node, siblings, outerOutput: siblings?.output ?? [], namesakes: 0, inert: 0, parent }
}

/** The innermost helper that an end tag of this name can close. */
export function findOpenElement (open: OpenHelper | undefined, name: string): OpenHelper | undefined {
  for (let helper = open; helper !== undefined; helper = helper.parent) {
    if (helper.node.name === name && helper.siblings !== undefined) return helper
  }
  return undefined
}

/** Counts a plain start or end tag, so that it is not taken for a helper's own. */
export function countPlainTag (open: OpenHelper | undefined, name: string, change: 1 | -1): OpenHelper | undefined {
  if (open === undefined) return undefined
  if (open.node.name === name) return { ...open, namesakes: Math.max(0, open.namesakes + change) }
  if (INERT.has(name) && open.node.tag.children) return { ...open, inert: Math.max(0, open.inert + change) }

  const parent = countPlainTag(open.parent, name, change)
  return parent === open.parent ? open : { ...open, parent }
}
