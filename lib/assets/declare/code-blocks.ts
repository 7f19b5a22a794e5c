// Knows the blocks that a layout prints inside a script, a style or a text area, where `a<b` is no element.
import { Tokenizer } from '../../html/tokenizer.js'
import type { Node } from '../../template/parse/nodes.js'
import { childrenOf, isHelper } from '../../template/parse/tree.js'
import type { Context } from '../../template/render/context.js'

/** As helper tags, these are not in the text of the tree. */
const TEXT_ELEMENTS = new Set(['script', 'style', 'textarea'])

/** By the table of blocks, which is all that a page shares with its layouts. */
const noted = new WeakMap<object, readonly string[]>()

export function codeBlocksOf (tree: Node): string[] {
  const names: string[] = []
  const tokenizer = new Tokenizer()

  function visit (node: Node, isInHelper: boolean): void {
    if (node.typename === 'TemplateData') return tokenizer.skip(node.value)
    if (node.typename === 'Block' && (isInHelper || tokenizer.state.mode === 'raw-text')) names.push(node.name.value)

    const holdsText = isHelper(node) && TEXT_ELEMENTS.has(node.name)
    const children = isHelper(node) ? [node.body] : childrenOf(node)
    const { state } = tokenizer

    for (const child of children) visit(child, isInHelper || holdsText)
    if (holdsText) tokenizer.state = state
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
