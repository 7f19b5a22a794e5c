// Nodes that take the place of what did not parse, so that the bodies in it are checked too.
import type { Node, NodeList, Position, TagSyntax } from '../../template/parse/nodes.js'
import { stock } from '../../template/parse/nunjucks.js'
import { helperNode, listNode, literalNode, spreadNode } from '../../template/parse/tree.js'
import { markDamaged } from './damaged.js'

export function unknownValue ({ lineno, colno }: Position): Node {
  return Object.assign(new stock.nodes.Symbol(lineno, colno, 'unknown'), { isUnknown: true })
}

export function isUnknownValue (node: Node): boolean {
  return 'isUnknown' in node
}

/** It has a spread for attributes, since any may have been meant. */
export function recoveredHelper (at: Position, name: string, tag: TagSyntax, bodies: NodeList[]): Node {
  const attributes = [spreadNode(at, literalNode(at, null))]
  const body = bodies.flatMap(({ children }) => children)
  return markDamaged(helperNode(at, name, tag, attributes, body))
}

/** An `if` with a branch for each body, since any one of them may run. */
export function recoveredStatement (at: Position, [first = listNode([]), ...others]: NodeList[]): Node {
  const branch = (otherwise: Node | null, body: NodeList): Node => {
    return new stock.nodes.If(at.lineno, at.colno, unknownValue(at), body, otherwise)
  }
  return branch(others.reduceRight(branch, null), first)
}
