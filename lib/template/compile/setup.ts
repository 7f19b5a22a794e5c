// Takes the output out of a layout. To render one block, a layout runs only for what it sets, imports and extends.
import type { IfNode, Node, NodeList } from '../parse/nodes.js'
import { copyNode, isIf, listNode } from '../parse/tree.js'
import { tagOf } from './registry.js'

export function withoutOutput (list: NodeList): NodeList {
  // An empty list stands for what is taken out, since a `case` with no body at all would fall through.
  return listNode(list.children.map(node => statementWithoutOutput(node) ?? listNode([])))
}

function statementWithoutOutput (node: Node): Node | undefined {
  switch (node.typename) {
    case 'Output': case 'Include': case 'Block':
      return undefined
    case 'Helper':
      return tagOf(node).assigns ? node : undefined
    case 'NodeList':
      return withoutOutput(node)
    case 'If': case 'IfAsync':
      return conditionWithoutOutput(node)
    case 'For': case 'AsyncEach': case 'AsyncAll':
      return copyNode(node, { body: withoutOutput(node.body), else_: node.else_ && withoutOutput(node.else_) })
    case 'Switch':
      return copyNode(node, {
        cases: node.cases.map(each => copyNode(each, { body: withoutOutput(each.body) })),
        default: node.default && withoutOutput(node.default)
      })
    case 'CallExtension': case 'CallExtensionAsync':
      // It may set a variable to the text of its body, so that has to render.
      return copyNode(node, { isUnprinted: true })
    default:
      return node
  }
}

function conditionWithoutOutput (node: IfNode): IfNode {
  const body = withoutOutput(node.body)
  if (!node.else_) return copyNode(node, { body })

  const otherwise = isIf(node.else_) ? conditionWithoutOutput(node.else_) : withoutOutput(node.else_)
  return copyNode(node, { body, else_: otherwise })
}
