// The code that all calls have in common.
import type { CallNode, Node, NodeList } from '../parse/nodes.js'
import type { TemplateCompiler } from './compiler.js'
import { quote } from './scope.js'

/** Code that makes a call, given code for its target and for its `this`. */
export function callOf (c: TemplateCompiler, node: CallNode, target: string, self: string): string {
  const start = c.flow.isUnprinted(node) ? 'measuredCall(render, ' : 'call('
  return `${start}${target}, ${calleeName(c, node)}, ${self}, ${argumentsOf(c, node)})`
}

export function calleeName (c: TemplateCompiler, { name }: CallNode): string {
  return quote(c._getNodeName(name))
}

/** The list of the arguments, and then the position of the call. */
export function argumentsOf (c: TemplateCompiler, { name, args }: CallNode): string {
  return `${listOf(c, args)}, ${c.at(startOf(name))}`
}

export function listOf (c: TemplateCompiler, { children }: NodeList): string {
  return `[${children.map(child => c.expression(child)).join(', ')}]`
}

/** Nunjucks places a call or a member at its bracket or dot. People look for the name. */
function startOf (node: Node): Node {
  if (node.typename === 'LookupVal') return startOf(node.target)
  return node.typename === 'FunCall' ? startOf(node.name) : node
}
