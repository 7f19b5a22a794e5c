// Compiles the body of a component's tag: its default slot, and the `<x-slot>` fills in it.
import { attributeBag, literalBag, plainAttributes } from '../template/compile/attributes.js'
import { bodyFunction, isolated, slotOf } from '../template/compile/bodies.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import type { Tag } from '../template/compile/registry.js'
import { quote } from '../template/compile/scope.js'
import type { ForNode, HelperNode, IfNode, Node, NodeList } from '../template/parse/nodes.js'
import {
  branchesOf, copyNode, helperNode, isDefinition, isIf, isLoop, listNode, staticText
} from '../template/parse/tree.js'
import { NO_SLOTS, Slot, type Body, type Slots } from '../template/render/slot.js'
import { DEFAULT, filledTwice, fillName, fillsOf, isFill, keyOf, parametersOf } from './fill-tag.js'

/** What stands between fills, and so belongs to the default slot. */
type Stretch = [body: Body, isWhiteSpace: boolean]

/** Emits what the body needs, and gives code for the two arguments `slot` and `slots`. */
export function compileFills (c: TemplateCompiler, node: HelperNode): string {
  const { children } = node.body
  const fills = fillsOf(node.body)
  if (fills.length === 0) return `${slotOf(c, node, node.body)}, ${c.constant(NO_SLOTS)}`

  const slots = c.hold('new Slots()')
  const storingTag: Tag = { compile: (_, fill) => compileFill(c, fill, slots) }
  const direct = children.filter(isFill)
  refuseRepeats(c, direct)

  const mayFillDefault = fills.some(fill => (fillName(fill) ?? DEFAULT) === DEFAULT)
  if (mayFillDefault || children.some(leadsToFills)) return `${compileOutline(c, node, slots, storingTag)}, ${slots}`

  for (const fill of direct) c.compile({ ...fill, tag: storingTag })
  const rest = listNode(children.filter(child => !isFill(child)))
  return `${slotOf(c, node, rest)}, ${slots}`
}

/** Runs the statements that lead to fills at once, and once. Gives code for the default slot. */
function compileOutline (c: TemplateCompiler, node: HelperNode, slots: string, storingTag: Tag): string {
  const stretches = c.hold('[]')
  const keepingTag: Tag = {
    compile (_, { body }) {
      const isWhiteSpace = staticText(body)?.trim() === ''
      c.line(`${stretches}.push([${bodyFunction(c, node, body)}, ${isWhiteSpace}]);`)
    }
  }

  const statements = outline(node.body, storingTag, keepingTag)
  // What stands in a loop here renders after the loop has ended, and needs the `loop` of its own turn.
  if (hasLoop(statements)) c.line('render.deferring = true;')
  isolated(c, statements)

  return c.hold(`${c.constant(defaultSlot)}(${slots}, ${stretches}, ${c.at(node)})`)
}

/** The same statements, with each fill as a `storingTag` and each stretch between them in a `keepingTag`. */
function outline (list: NodeList, storingTag: Tag, keepingTag: Tag): NodeList {
  const nodes: Node[] = []
  let stretch: Node[] | undefined

  for (const node of list.children) {
    if (!isFill(node) && !leadsToFills(node)) {
      if (stretch === undefined) {
        stretch = []
        nodes.push(helperNode(node, '', keepingTag, [], stretch))
      }
      stretch.push(node)
      continue
    }

    stretch = undefined
    if (isFill(node)) nodes.push({ ...node, tag: storingTag })
    else if (isIf(node) || isLoop(node)) nodes.push(withBranches(node, each => outline(each, storingTag, keepingTag)))
    else nodes.push(node)
  }
  return listNode(nodes)
}

/** Whether a statement must run at once for the fills to be known. They may depend on what it defines. */
function leadsToFills (node: Node): boolean {
  if (!isIf(node) && !isLoop(node)) return isDefinition(node)
  return branchesOf(node).some(({ children }) => children.some(child => isFill(child) || leadsToFills(child)))
}

function hasLoop ({ children }: NodeList): boolean {
  return children.some(node => isLoop(node) || (isIf(node) && branchesOf(node).some(hasLoop)))
}

/** A copy of an `if` or a loop with each branch changed. */
function withBranches<Kind extends IfNode | ForNode> (node: Kind, change: (branch: NodeList) => NodeList): Kind {
  const copy = copyNode(node, {})
  const otherwise = node.else_

  copy.body = change(node.body)
  if (otherwise) copy.else_ = isIf(otherwise) ? withBranches(otherwise, change) : change(otherwise)
  return copy
}

function compileFill (c: TemplateCompiler, fill: HelperNode, slots: string): void {
  const parameters = c.attempt(fill, () => parametersOf(fill)) ?? []
  const key = keyCode(c, fill)

  c.line(`if (${slots}[${key}] !== undefined) throw ${c.constant(filledTwice)}(${key}, ${c.at(fill)});`)
  c.line(`${slots}[${key}] = ${slotOf(c, fill, fill.body, parameters)};`)
}

function keyCode (c: TemplateCompiler, fill: HelperNode): string {
  const literal = literalBag(plainAttributes(fill))
  if (literal !== undefined) return quote(c.attempt(fill, () => keyOf(literal)) ?? '')

  const bag = attributeBag(c, fill)
  const attrs = c.flow.mayBeLate(fill.attributes) ? c.complete(bag) : bag
  return c.hold(`${c.constant(keyOf)}(${attrs}, ${c.at(fill)})`)
}

/** What is certain is reported now, for the checker. */
function refuseRepeats (c: TemplateCompiler, fills: HelperNode[]): void {
  const names = new Set<string | undefined>()

  for (const fill of fills) {
    const name = fillName(fill)
    if (name !== undefined && names.has(name)) c.report(fill, filledTwice(name))
    names.add(name)
  }
}

function defaultSlot (slots: Slots, stretches: Stretch[]): Slot {
  const filled = slots[DEFAULT]
  if (filled === undefined) return new Slot(() => stretches.map(([body]) => body()).join(''))
  if (stretches.every(([, isWhiteSpace]) => isWhiteSpace)) return filled

  throw filledTwice(DEFAULT)
}
