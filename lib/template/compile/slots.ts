// Emits a statement of a component that starts by testing a slot, such as `{% if slot %}` or `{{ slots.note or "none" }}`.
import { listNode, walk } from '../parse/nodes.js'
import type { Node } from '../parse/nunjucks.js'
import type { TemplateCompiler } from './compiler.js'
import { isSlot, slotItself } from './expressions.js'
import { bodyFunction } from './helpers.js'

/** For each operator, the operand that is always evaluated, and first. */
const FIRST_OPERAND: Record<string, string | undefined> = { Or: 'left', And: 'left', Not: 'target', InlineIf: 'cond' }
/** What follows these depends on them, so they cannot run later. */
const DEFINES = new Set(['Set', 'Macro', 'Import', 'FromImport', 'Extends'])

/**
 * Makes a function of the statement, which can run later if async parts must decide the test. So the slots
 * of a component load side by side. False, with nothing emitted, if the statement is not of this kind.
 */
export function testsSlot (c: TemplateCompiler, statement: Node, expression: Node): boolean {
  const slot = firstOperand(expression)
  if (!c.isComponent || c.inValue || !isSlot(slot) || c.tested.has(slot) || defines(statement)) return false
  c.tested.add(slot)
  c.block(() => {
    const value = c.hold(`(${c.at(statement)}, ${slotItself(c, slot)})`)
    c.write(`afterTest(render, ${c.location(statement)}, ${value}, ${bodyFunction(c, statement, listNode([statement]))})`)
  })
  c.tested.delete(slot)
  return true
}

function firstOperand (node: Node): Node {
  const field = FIRST_OPERAND[node.typename]
  return field === undefined ? node : firstOperand((node as unknown as Record<string, Node>)[field]!)
}

function defines (statement: Node): boolean {
  let found = false
  walk(statement, ({ typename }) => !(found ||= DEFINES.has(typename)))
  return found
}
