// Finds the templates that print only through their pushes.
import { withoutComments } from '../../html/document.js'
import type { HelperNode, Node, NodeList } from '../../template/parse/nodes.js'
import { branchesOf, isDefinition, isHelper, isIf, isLoop, textOf } from '../../template/parse/tree.js'
import { pushTag } from './stack-tags.js'

const SILENT_TAGS = new Set(['client', 'props', 'scripts', 'styles'])

export function isPush (node: Node): node is HelperNode {
  return isHelper(node) && node.tag === pushTag
}

/** The pushes of a body, if it can print no element outside them. */
export function onlyPushes (body: NodeList): HelperNode[] {
  const statements = statementsIn(body)
  return statements.every(node => isPush(node) || isSilent(node)) ? statements.filter(isPush) : []
}

/** With those of each `if` and loop in place of it. */
function statementsIn ({ children }: NodeList): Node[] {
  return children.flatMap(node => isIf(node) || isLoop(node) ? branchesOf(node).flatMap(statementsIn) : node)
}

function isSilent (node: Node): boolean {
  if (isHelper(node)) return SILENT_TAGS.has(node.name)

  const text = textOf(node)?.value
  return text === undefined ? isDefinition(node) : withoutComments(text).trim() === ''
}
