// Gives the tree that an extension has built the shape of one that was parsed, which is all that later steps know.
//
// Nunjucks compiles more than its parser makes: a number as text, a body that is no list, one node in two places.
import type { Node, NodeList, OutputNode, Position } from './nodes.js'
import { stock } from './nunjucks.js'
import { copyNode, fieldsOf, isIf, isNode, listNode, literalNode } from './tree.js'

/** The fields that hold statements. */
const BODIES = new Set(['body', 'else_', 'default', 'contentArgs'])
/** The fields that hold a list which is no expression itself. */
const LISTS = new Set(['args', 'names', 'attributes'])
/** The `body` of these is an expression. */
const WITHOUT_STATEMENTS = new Set(['InlineIf', 'Set'])

/** A copy of the node. What has no position gets that of the node around it, or `at`. */
export function normalizeStatement (node: Node, at: Position): Node {
  if (node.typename !== 'Output') return copy(node, at)

  const outputs = splitOutput(node, positionOf(node, at))
  return outputs.length === 1 ? outputs[0]! : listNode(outputs)
}

function copy (original: Node, around: Position): Node {
  const node = copyNode(original, positionOf(original, around))

  if ('children' in node) {
    const normalize = node.typename === 'NodeList' ? normalizeStatement : expression
    return Object.assign(node, { children: node.children.map(child => normalize(child, node)) })
  }

  for (const field of fieldsOf(node)) Reflect.set(node, field, fieldValue(node, field))
  repair(node)
  return node
}

function fieldValue (node: Node, field: string): unknown {
  function normalize (value: unknown): unknown {
    if (!isNode(value) || node.typename === 'Literal') return value ?? null
    if (LISTS.has(field)) return expressions(value, node)
    if (!BODIES.has(field) || WITHOUT_STATEMENTS.has(node.typename)) return expression(value, node)

    const isElif = field === 'else_' && isIf(node) && isIf(value)
    return isElif ? copy(value, node) : body(value, node)
  }

  const value: unknown = Reflect.get(node, field)
  return Array.isArray(value) ? value.map(normalize) : normalize(value)
}

function repair (node: Node): void {
  if (node.typename === 'Include') node.ignoreMissing = Boolean(node.ignoreMissing)
  if ('contentArgs' in node && !Array.isArray(node.contentArgs)) node.contentArgs = []

  // No variable has an empty name, so the input is undefined.
  const lacksInput = node.typename === 'Filter' && node.args.children.length === 0
  if (lacksInput) node.args.children.push(new stock.nodes.Symbol(node.lineno, node.colno, ''))
}

function body (node: Node, at: Position): NodeList {
  const statement = normalizeStatement(node, at)
  return statement.typename === 'NodeList' ? statement : listNode([statement])
}

function expressions (list: Node, at: Position): NodeList {
  const children: Node[] = 'children' in list ? list.children : [list]
  return listNode(children.map(child => expression(child, at)))
}

function expression (node: Node, at: Position): Node {
  if (node.typename === 'TemplateData') return literalNode(positionOf(node, at), node.value)

  // As when what `parseSignature` gave is used as one value.
  const isWrapped = node.typename === 'NodeList' && node.children.length === 1
  return isWrapped ? expression(node.children[0]!, at) : copy(node, at)
}

/** One statement for each thing that is printed. */
function splitOutput (node: OutputNode, at: Position): Node[] {
  return node.children.map(child => {
    const printed = child.typename === 'TemplateData'
      ? copyNode(child, { ...positionOf(child, at), value: String(child.value || '') })
      : expression(child, at)
    return copyNode(node, { ...at, children: [printed] })
  })
}

function positionOf ({ lineno, colno }: Position, around: Position): Position {
  const isGiven = Number.isInteger(lineno) && Number.isInteger(colno)
  return isGiven ? { lineno, colno } : { lineno: around.lineno, colno: around.colno }
}
