// Knows the blocks that a layout prints inside a script, a style or a text area, where `a<b` is no element.
import { childrenOf, isHelper } from '../../template/parse/nodes.js'
import type { BlockNode, Node, TextNode } from '../../template/parse/nunjucks.js'
import type { Context } from '../../template/render/frame.js'

const TEXT_ELEMENT = /^(?:script|style|textarea)$/
const TEXT_TAG = /<!--[^]*?-->|<(\/?)(script|style|textarea)(?![^\s/>])/gi

/** By the table of blocks, which is all that a page shares with its layouts. */
const noted = new WeakMap<object, readonly string[]>()

export function codeBlocksOf (tree: Node): string[] {
  const names: string[] = []
  let open: string | undefined
  const visit = (node: Node, inItem: boolean): void => {
    if (node.typename === 'Block' && (inItem || open !== undefined)) names.push((node as BlockNode).name.value)
    for (const [, slash, name] of node.typename === 'TemplateData' ? (node as TextNode).value.matchAll(TEXT_TAG) : []) {
      if (slash === '') open ??= name!.toLowerCase()
      else if (name?.toLowerCase() === open) open = undefined
    }
    for (const child of childrenOf(node)) visit(child, inItem || (isHelper(node) && TEXT_ELEMENT.test(node.name)))
  }
  visit(tree, false)
  return names
}

export function noteCodeBlocks ({ blocks }: Context, names: readonly string[]): void {
  noted.set(blocks, noted.get(blocks)?.concat(names) ?? names)
}

export function isCodeBlock ({ blocks }: Context, name: string): boolean {
  return noted.get(blocks)?.includes(name) === true
}
