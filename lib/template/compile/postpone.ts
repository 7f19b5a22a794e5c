// Lets one statement wait for async parts while what follows it goes on, so that those parts load side by side.
//
// This is for a statement that starts by looking at a slot or at captured text, such as `{% if slot %}`,
// `{{ slots.note or "none" }}` or `{{ text | upper }}`. Any other that has to wait holds up its template.
import type { Node } from '../parse/nodes.js'
import { findNode, isDefinition, isLoop, listNode } from '../parse/tree.js'
import { statementFunction } from './bodies.js'
import type { TemplateCompiler } from './compiler.js'
import { slotItself } from './slots.js'
import { isSlot } from './text-flow.js'
import { bareValue } from './values.js'

/** Makes a function of the statement, which can run later. False, with nothing emitted, if it is not of this kind. */
export function postpones (c: TemplateCompiler, statement: Node, expression: Node): boolean {
  const operand = firstOperand(expression)
  if (c.inValue || c.given.has(operand) || !isWorthIt(c, statement, operand) || defines(statement)) return false

  c.block(() => {
    const code = isSlot(operand) ? slotItself(c, operand) : bareValue(c, operand)
    const value = c.hold(`(${c.at(statement)}, ${code})`)

    c.given.add(operand)
    const run = statementFunction(c, statement, listNode([statement]))
    c.given.delete(operand)

    const after = c.flow.mustWait(operand) ? 'afterText' : 'afterTest'
    c.write(`${after}(render, context, ${c.location(statement)}, ${value}, ${run})`)
  })
  return true
}

function isWorthIt (c: TemplateCompiler, statement: Node, operand: Node): boolean {
  if (isSlot(operand) && c.isComponent) return true
  if (c.flow.hasState || !c.flow.mustWait(operand) || !runsAlike(c, statement)) return false

  // Most calls in a test give no markup at all, and a function for the whole `if` would only cost time.
  const isCaptured = operand.typename === 'Symbol' && c.flow.capturedNames.has(operand.value)
  return isCaptured || statement.typename === 'Output'
}

/** Whether a statement gives Nunjucks's bytes in a function of its own too. */
function runsAlike ({ analysis }: TemplateCompiler, statement: Node): boolean {
  if (analysis.needsFrame(statement) || analysis.isAsync(statement)) return false
  if (statement.typename === 'Output' && statement.children.length > 1) return false

  // The `else` of a loop depends on the function that it stands in.
  return findNode(statement, node => isLoop(node) && node.else_ !== null) === undefined
}

/** What follows such a statement depends on it, so it cannot run later. */
function defines (statement: Node): boolean {
  return findNode(statement, node => isDefinition(node) || node.typename === 'Extends') !== undefined
}

/** The operand that is always evaluated, and first. */
function firstOperand (node: Node): Node {
  switch (node.typename) {
    case 'Or': case 'And': case 'In': case 'Is': return firstOperand(node.left)
    case 'Not': return firstOperand(node.target)
    case 'InlineIf': return firstOperand(node.cond)
    case 'Compare': return firstOperand(node.expr)
    case 'Filter': return firstOperand(node.args.children[0]!)
    default: return node
  }
}
