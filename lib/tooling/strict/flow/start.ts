// Where an expression starts.
import type { Node } from '../../../template/parse/nodes.js'

/** Nunjucks places a look-up at its dot, a call at its bracket and a filter at its name. */
export function startOf (node: Node): Node {
  switch (node.typename) {
    case 'LookupVal': return startOf(node.target)
    case 'FunCall': return startOf(node.name)
    case 'Filter': return startOf(node.args.children[0] ?? node.name)
    case 'InlineIf': return startOf(node.body)
    default: return 'left' in node ? startOf(node.left) : node
  }
}
