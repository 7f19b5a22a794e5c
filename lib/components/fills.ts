// Compiles the body of a component's tag: its default slot, and the `<x-slot>` fills in it.
import { fault } from '../errors.js'
import { Attributes } from '../html/attributes.js'
import { readName, refuseOthers, wrongValue } from '../html/read.js'
import type { TemplateCompiler } from '../template/compiler/compiler.js'
import { attributeBag, isLiteral, isolated, literalBag, plainAttributes, slotOf } from '../template/compiler/helpers.js'
import { quote } from '../template/compiler/scope.js'
import { isHelper, isIf, isLoop, listNode, textOf, type HelperNode } from '../template/nodes.js'
import type { IfNode, Node, NodeList } from '../template/nunjucks.js'
import type { Tag } from '../template/registry.js'
import { nameKey, NO_SLOTS } from '../template/slot.js'

const DEFAULT = 'default'
/** Statements that fills may depend on. They print nothing, so they run for the fills and for the default slot. */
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
  if (!hasFill(node.body)) return `${slotOf(c, node, node.body)}, ${c.constant(NO_SLOTS)}`
  const slots = c.hold('new Slots()')
  const store: Tag = { compile: (_, fill) => compileFill(c, fill, slots) }
  const fills = skeleton(node.body, store)
  const rest = withoutFills(node.body)
  refuseRepeats(c, fills.children.filter(isHelper), rest)
  if (fills.children.every(isHelper)) c.compile(fills)
  else isolated(c, fills)
  const slot = slotOf(c, node, rest)
  return `${slots}.${DEFAULT} ?? ${slot}, ${slots}`
}

/** The fills that a body has, in `if` and `for` too. */
export function fillsOf (node: Node | null): HelperNode[] {
  if (node === null) return []
  if (isHelper(node)) return node.tag === fillTag ? [node] : []
  if (isIf(node) || isLoop(node)) return [...fillsOf((node as IfNode).body), ...fillsOf((node as IfNode).else_)]
  return node.typename === 'NodeList' ? (node as NodeList).children.flatMap(fillsOf) : []
}

/** The slot that a fill names, in its one spelling; undefined if that is computed. */
export function fillName (fill: HelperNode): string | undefined {
  const attrs = literalBag(plainAttributes(fill))
  return attrs && nameKey(String(attrs.get('name', DEFAULT)))
}

function hasFill (node: Node | null): boolean {
  return fillsOf(node).length > 0
}

function compileFill (c: TemplateCompiler, fill: HelperNode, slots: string): void {
  const parameters = c.attempt(fill, () => parametersOf(fill)) ?? []
  const literal = literalBag(plainAttributes(fill))
  const key = literal ? quote(c.attempt(fill, () => keyOf(literal)) ?? '') : c.hold(`${c.constant(keyOf)}(${attributeBag(c, fill)}, ${c.at(fill)})`)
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
  if (names.length > 0 && names.every(name => /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name))) return [...new Set(names)]
  throw wrongValue('let', value, 'Write the names of the arguments out: let="item, index".')
}

/** Two fills of one slot, or text beside a fill of the default slot, would lose one of them. */
function refuseRepeats (c: TemplateCompiler, fills: HelperNode[], rest: NodeList): void {
  const names = new Set(prints(rest) ? [DEFAULT] : [])
  for (const fill of fills) {
    const name = fillName(fill)
    if (name === undefined) continue
    if (names.has(name)) c.report(fill, fault('FST_TH_MISPLACED_SLOT', `The slot "${name}" is filled twice.`, 'Join the two, or check the `name`.'))
    names.add(name)
  }
}

/** What must run at once to know the fills: the fills themselves, as tags of `store`, and the statements that lead to them. */
function skeleton (list: NodeList, store: Tag): NodeList {
  return listNode(list.children.flatMap(node => {
    if (isHelper(node)) return node.tag === fillTag ? [{ ...node, tag: store }] : []
    if (DEFINITIONS.has(node.typename)) return [node]
    if (!isIf(node) && !isLoop(node)) return []
    const copy = withBranches(node as IfNode, branch => skeleton(branch, store))
    return branchesOf(copy).some(({ children }) => children.length > 0) ? [copy] : []
  }))
}

function withoutFills (list: NodeList): NodeList {
  return listNode(list.children.flatMap(node => {
    if (!hasFill(node)) return [node]
    if (isHelper(node)) return []
    const copy = withBranches(node as IfNode, withoutFills)
    return branchesOf(copy).some(branch => branch.children.some(child => textOf(child)?.value.trim() !== '')) ? [copy] : []
  }))
}

function prints ({ children }: NodeList): boolean {
  return children.some(node => node.typename === 'Output' && textOf(node)?.value.trim() !== '')
}

/** A copy of an `if` or a loop with each branch changed. */
function withBranches (node: IfNode, change: (branch: NodeList) => NodeList): IfNode {
  const otherwise = node.else_ && (isIf(node.else_) ? withBranches(node.else_ as IfNode, change) : change(node.else_ as NodeList))
  return Object.assign(Object.create(node) as IfNode, { body: change(node.body), else_: otherwise })
}

function branchesOf ({ body, else_: otherwise }: IfNode): NodeList[] {
  return [body, ...otherwise === null ? [] : isIf(otherwise) ? branchesOf(otherwise as IfNode) : [otherwise as NodeList]]
}
