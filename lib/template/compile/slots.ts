// Emits `slot`, `slots.name` and their calls.
import type { LookupNode, Node } from '../parse/nodes.js'
import { stringOf } from '../parse/tree.js'
import { nameKey } from '../render/names.js'
import { callOf } from './arguments.js'
import type { TemplateCompiler } from './compiler.js'
import { quote } from './scope.js'

/** Code for a slot as an expression sees it: false when it is empty. */
export function slotValue (c: TemplateCompiler, node: Node): string {
  const isUndecided = `Slot.isUndecided(render, value = ${slotItself(c, node)})`
  return `Slot.value(${isUndecided} ? ${c.wait('decided(render, value)')} : value)`
}

/** Code for a slot, not yet rendered to see whether it is empty. */
export function slotItself (c: TemplateCompiler, node: Node): string {
  if (node.typename === 'FunCall') return callOf(c, node, slotItself(c, node.name), 'context')
  if (node.typename === 'LookupVal') return namedSlot(c, node)
  return c.scope.read('slot')
}

/** `slots` may just as well be the user's own data. */
function namedSlot (c: TemplateCompiler, { val }: LookupNode): string {
  const slots = c.scope.read('slots')
  const name = stringOf(val)
  if (name === undefined) return `slotIn(${slots}, ${c.expression(val)})`

  const ours = `object[${quote(nameKey(name))}] ?? EMPTY_SLOT`
  return `((object = ${slots}) instanceof Slots ? ${ours} : runtime.memberLookup(object, ${quote(name)}))`
}
