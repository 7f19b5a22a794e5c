// Compiles the body of a component's tag: its default slot, and the `<x-slot>` fills in it.
import { Attributes } from '../html/attributes.js'
import { readName, refuseOthers, wrongValue } from '../html/read.js'
import { fault } from '../support/errors.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import {
  attributeBag, bodyFunction, isLiteral, isolated, literalBag, plainAttributes, slotOf
} from '../template/compile/helpers.js'
import type { Tag } from '../template/compile/registry.js'
import { quote } from '../template/compile/scope.js'
import { helperNode, isHelper, isIf, isLoop, listNode, staticText, type HelperNode } from '../template/parse/nodes.js'
import type { IfNode, Node, NodeList } from '../template/parse/nunjucks.js'
import { isVariableName, nameKey } from '../template/render/names.js'
import { NO_SLOTS, Slot, type Body } from '../template/render/slot.js'

const DEFAULT = 'default'
/** Statements that fills may depend on. They print nothing. */
const DEFINITIONS = new Set(['Set', 'Import', 'FromImport', 'Macro'])

/** A component takes its fills out of its body, so one that is compiled as a tag stands in none. */
export const fillTag: Tag = {
  description: 'Fills a named slot of the component around it.',
  attributes: { name: 'The slot. Without it, this is the default slot.', let: 'The names of the arguments that the component gives to the slot.' },
  firstArgument: 'name',
  compile (c, node) {
    c.report(node, fault('FST_TH_MISPLACED_SLOT', `<${node.name}> does not stand directly in a component.`,
      'Move it into the body of a component; only `if` and `for` may stand between.'))
  }
}

/** Emits what the body needs, and gives code for the two arguments `slot` and `slots`. */
export function compileFills (c: TemplateCompiler, node: HelperNode): string {
  const fills = fillsOf(node.body)
  if (fills.length === 0) return `${slotOf(c, node, node.body)}, ${c.constant(NO_SLOTS)}`
  const slots = c.hold('new Slots()')
  const store: Tag = { compile: (_, fill) => compileFill(c, fill, slots) }
  const direct = node.body.children.filter(isFill)
  refuseRepeats(c, direct)
  const hasDefault = fills.some(fill => (fillName(fill) ?? DEFAULT) === DEFAULT)
  if (!hasDefault && !node.body.children.some(leadsToFills)) {
    c.compile(listNode(direct.map(fill => ({ ...fill, tag: store }))))
    return `${slotOf(c, node, listNode(node.body.children.filter(child => !isFill(child))))}, ${slots}`
  }
  const pieces = c.hold('[]')
  const keep: Tag = { compile: (_, piece) => c.line(`${pieces}.push([${bodyFunction(c, node, piece.body)}, ${staticText(piece.body)?.trim() === ''}]);`) }
  const statements = outline(node.body, store, keep)
  // What stands in a loop here renders after the loop has ended, and needs the `loop` of its own turn.
  if (hasLoop(statements)) c.line('render.deferring = true;')
  isolated(c, statements)
  return `${c.hold(`${c.constant(defaultSlot)}(${slots}, ${pieces}, ${c.at(node)})`)}, ${slots}`
}

/** The fills that a body has, in `if` and `for` too. */
export function fillsOf (node: Node | null): HelperNode[] {
  if (node === null) return []
  if (isFill(node)) return [node]
  if (isIf(node) || isLoop(node)) return [...fillsOf((node as IfNode).body), ...fillsOf((node as IfNode).else_)]
  return node.typename === 'NodeList' ? (node as NodeList).children.flatMap(fillsOf) : []
}

/** The slot that a fill names, in its one spelling; undefined if that is computed. */
export function fillName (fill: HelperNode): string | undefined {
  const attrs = literalBag(plainAttributes(fill))
  return attrs && nameKey(String(attrs.get('name', DEFAULT)))
}

function isFill (node: Node): node is HelperNode {
  return isHelper(node) && node.tag === fillTag
}

/** Whether a statement must run at once for the fills to be known. */
function leadsToFills (node: Node): boolean {
  if (!isIf(node) && !isLoop(node)) return DEFINITIONS.has(node.typename)
  return branchesOf(node as IfNode).some(({ children }) => children.some(child => isFill(child) || leadsToFills(child)))
}

/** The statements that lead to fills, to be run once. Fills become tags of `store`, and each stretch between them a tag of `keep`. */
function outline (list: NodeList, store: Tag, keep: Tag): NodeList {
  const nodes: Node[] = []
  let stretch: Node[] | undefined
  for (const node of list.children) {
    if (!isFill(node) && !leadsToFills(node)) {
      if (stretch === undefined) nodes.push(helperNode(node, '', keep, [], stretch = []))
      stretch.push(node)
      continue
    }
    stretch = undefined
    if (isFill(node)) nodes.push({ ...node, tag: store } as HelperNode)
    else nodes.push(DEFINITIONS.has(node.typename) ? node : withBranches(node as IfNode, branch => outline(branch, store, keep)))
  }
  return listNode(nodes)
}

function hasLoop ({ children }: NodeList): boolean {
  return children.some(node => isLoop(node) || (isIf(node) && branchesOf(node as IfNode).some(hasLoop)))
}

function defaultSlot (slots: Record<string, Slot | undefined>, pieces: Array<[body: Body, isSpace: boolean]>): Slot {
  const filled = slots[DEFAULT]
  if (filled === undefined) return new Slot(() => pieces.reduce((text, [body]) => text + body(), ''))
  if (pieces.every(([, isSpace]) => isSpace)) return filled
  throw filledTwice(DEFAULT)
}

function filledTwice (name: string): Error {
  const fix = name === DEFAULT ? 'Move the rest of the body into the fill that has no name.' : 'Join the two, or check the `name`.'
  return fault('FST_TH_MISPLACED_SLOT', `The slot "${name}" is filled twice.`, fix)
}

function compileFill (c: TemplateCompiler, fill: HelperNode, slots: string): void {
  const parameters = c.attempt(fill, () => parametersOf(fill)) ?? []
  const literal = literalBag(plainAttributes(fill))
  const key = literal ? quote(c.attempt(fill, () => keyOf(literal)) ?? '') : c.hold(`${c.constant(keyOf)}(${attributeBag(c, fill)}, ${c.at(fill)})`)
  c.line(`if (${slots}[${key}] !== undefined) throw ${c.constant(filledTwice)}(${key}, ${c.at(fill)});`)
  c.line(`${slots}[${key}] = ${slotOf(c, fill, fill.body, parameters)};`)
}

function keyOf (attrs: Attributes): string {
  refuseOthers('x-slot', attrs, ['name', 'let'])
  return Attributes.list(attrs).some(({ key }) => key === 'name') ? nameKey(readName(attrs, 'name', 'Give the name of a slot.')) : DEFAULT
}

function parametersOf (fill: HelperNode): string[] {
  const given = plainAttributes(fill)?.find(({ name }) => name.toLowerCase() === 'let')
  if (given === undefined) return []
  const value = isLiteral(given) ? literalBag([given])!.get('let') : undefined
  const names = typeof value === 'string' ? value.split(/[\s,]+/).filter(name => name !== '') : []
  if (names.length > 0 && names.every(isVariableName)) return [...new Set(names)]
  throw wrongValue('let', value, 'Write the names of the arguments out: let="item, index".')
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

/** A copy of an `if` or a loop with each branch changed. */
function withBranches (node: IfNode, change: (branch: NodeList) => NodeList): IfNode {
  const otherwise = node.else_ && (isIf(node.else_) ? withBranches(node.else_ as IfNode, change) : change(node.else_ as NodeList))
  return Object.assign(Object.create(node) as IfNode, { body: change(node.body), else_: otherwise })
}

function branchesOf ({ body, else_: otherwise }: IfNode): NodeList[] {
  return [body, ...otherwise === null ? [] : isIf(otherwise) ? branchesOf(otherwise as IfNode) : [otherwise as NodeList]]
}
