// Emits the expressions that a value comes out of. Where its text is looked at, the code waits until that is complete.
import type { Node } from '../parse/nodes.js'
import { call } from './calls.js'
import type { TemplateCompiler } from './compiler.js'
import { captured, member, symbol } from './expressions.js'
import { slotValue } from './slots.js'
import { isSlot } from './text-flow.js'

export function value (c: TemplateCompiler, node: Node): void {
  const code = completeValue(c, node)
  const isMeasured = c.flow.useOf(node) === 'measured' && c.flow.mayBeLate(node)
  c._emit(isMeasured ? `toMeasure(render, ${code})` : code)
}

/** Code for the value as it comes, with async parts that may not have ended. */
export function bareValue (c: TemplateCompiler, node: Node): string {
  switch (node.typename) {
    case 'Symbol': return symbol(c, node)
    case 'LookupVal': return member(c, node)
    case 'FunCall': return call(c, node)
    case 'Capture': return captured(c, node, false)
    default: return c.expression(node)
  }
}

function completeValue (c: TemplateCompiler, node: Node): string {
  if (c.given.has(node)) return isSlot(node) ? 'Slot.value(args)' : 'args'

  const code = isSlot(node) ? slotValue(c, node) : bareValue(c, node)
  return c.flow.mustWait(node) ? c.complete(code) : code
}
