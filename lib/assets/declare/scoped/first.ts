// Finds, in the tree of a component, what prints its first element. There is one such place for each branch.
import { Tokenizer } from '../../../html/tokenizer.js'
import { tagOf } from '../../../template/compile/registry.js'
import type { HelperNode, Node, NodeList, TextNode } from '../../../template/parse/nodes.js'
import { findNode, isDefinition, isHelper, isIf, textOf } from '../../../template/parse/tree.js'
import { UNSEEN } from '../first-element.js'

export interface FirstElements {
  /** Each with the offset at which its name ends. */
  readonly written: Array<{ node: TextNode, at: number }>
  /** The tags of other components. */
  readonly components: HelperNode[]
}

/** Whether a statement prints an element. With `unknown` it may print one that is not in sight. */
type Prints = 'always' | 'sometimes' | 'never' | 'unknown'

/** These print no element that shows in their place. */
const SILENT_TAGS = new Set(['client', 'push', 'scripts', 'styles'])

/** Undefined if only a render can tell, as for a component that starts with its slot or with a loop. */
export function findFirstElements (tree: NodeList): FirstElements | undefined {
  if (findNode(tree, node => node.typename === 'Extends') !== undefined) return undefined

  const found: FirstElements = { written: [], components: [] }
  return inList(tree, found) === 'unknown' ? undefined : found
}

function inList ({ children }: NodeList, found: FirstElements): Prints {
  let soFar: Prints = 'never'

  for (const child of children) {
    const prints = inStatement(child, found)
    if (prints === 'never') continue

    if (soFar === 'sometimes') return 'unknown'
    if (prints !== 'sometimes') return prints
    soFar = prints
  }
  return soFar
}

function inStatement (node: Node, found: FirstElements): Prints {
  const text = textOf(node)
  if (text !== undefined) return inText(text, found)

  if (node.typename === 'NodeList') return inList(node, found)
  if (isIf(node)) return inBranches([node.body, node.else_], found)
  if (!isHelper(node)) return isDefinition(node) ? 'never' : 'unknown'
  if (!tagOf(node).isComponent) return SILENT_TAGS.has(node.name) ? 'never' : 'unknown'

  found.components.push(node)
  return 'sometimes'
}

function inBranches (branches: Array<Node | null>, found: FirstElements): Prints {
  const all = branches.map(branch => branch ? inStatement(branch, found) : 'never')
  if (all.includes('unknown')) return 'unknown'
  return new Set(all).size === 1 ? all[0]! : 'sometimes'
}

function inText (node: TextNode, found: FirstElements): Prints {
  const html = new Tokenizer()
  html.feed(node.value)

  const token = html.next()
  if (token === undefined) return html.state.mode === 'text' ? 'never' : 'unknown'

  const isWholeName = token.kind === 'start-tag' && token.end < node.value.length
  if (!isWholeName || UNSEEN.has(token.name)) return 'unknown'

  found.written.push({ node, at: token.end })
  return 'always'
}
