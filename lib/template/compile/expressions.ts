// Emits names, members, calls and filters. Operators and literals stay Nunjucks's.
import { attribute, isAttributeName, type Attribute } from '../../html/attribute.js'
import {
  hasJinjaCompat, type CallNode, type CaptureNode, type FilterNode, type LiteralNode, type LookupNode, type Node,
  type NodeList, type PairNode, type SymbolNode
} from '../parse/nunjucks.js'
import { nameKey } from '../render/names.js'
import { invoke, type TemplateCompiler } from './compiler.js'
import { quote } from './scope.js'

const JINJA_CONSTANTS = new Map([['True', 'true'], ['False', 'false'], ['None', 'null']])
/** These leave text as it is, so its markers need no care. */
const HARMLESS_FILTERS = new Set(['safe', 'default', 'd'])

export function symbol (c: TemplateCompiler, node: SymbolNode): void {
  const name = node.value
  const variable = c.engine.variables.get(name)
  const code = c.scope.read(name)
  if (name === 'slot') c._emit(slotValue(c, node))
  else if (variable) c._emit(`((value = ${code}) === undefined ? ${c.constant(variable)}(render) : value)`)
  else if (JINJA_CONSTANTS.has(name) && hasJinjaCompat()) c._emit(`((value = ${code}) === undefined ? ${JINJA_CONSTANTS.get(name)} : value)`)
  else c._emit(code)
}

export function member (c: TemplateCompiler, node: LookupNode): void {
  const key = literalKey(node)
  if (isSlot(node)) c._emit(slotValue(c, node))
  else if (key === undefined || hasJinjaCompat()) c.inherited(node)
  // Nunjucks binds a method to its object, and that is all that its lookup adds.
  else c._emit(`(typeof (value = (object = (${c.expression(node.target)}))?.[${key}]) === "function" ? runtime.memberLookup(object, ${key}) : value)`)
}

/** Whether this is `slot`, `slots.name`, or a call of one. */
export function isSlot (node: Node): boolean {
  if (node.typename === 'FunCall') return isSlot((node as CallNode).name)
  return isName(node, 'slot') || (node.typename === 'LookupVal' && isName((node as LookupNode).target, 'slots'))
}

function slotValue (c: TemplateCompiler, node: Node): string {
  if (c.tested.has(node)) return 'Slot.value(args)'
  return `Slot.value(Slot.isUndecided(render, value = ${slotItself(c, node)}) ? ${c.wait('decided(render, value)')} : value)`
}

/** Code for a slot, not yet rendered to see whether it is empty. */
export function slotItself (c: TemplateCompiler, node: Node): string {
  if (isName(node, 'slot')) return c.scope.read('slot')
  if (node.typename === 'FunCall') {
    const { name: callee, args } = node as CallNode
    return `call(${slotItself(c, callee)}, ${quote(c._getNodeName(callee))}, context, ${list(c, args)}, ${c.at(startOf(callee))})`
  }
  const { val } = node as LookupNode
  const slots = c.scope.read('slots')
  const name = (val as LiteralNode).value
  if (val.typename !== 'Literal' || typeof name !== 'string') return `slotIn(${slots}, ${c.expression(val)})`
  return `((object = ${slots}) instanceof Slots ? object[${quote(nameKey(name))}] ?? EMPTY_SLOT : runtime.memberLookup(object, ${quote(name)}))`
}

export function call (c: TemplateCompiler, node: CallNode): void {
  const callee = node.name
  if (isName(callee, 'super') && c.superValue !== undefined) return c._emit(c.superValue(callee))
  const name = quote(c._getNodeName(callee))
  const rest = (): string => `${list(c, node.args)}, ${c.at(startOf(callee))}`
  const defaults = mergeDefaults(node)
  if (isSlot(node)) {
    c._emit(slotValue(c, node))
  } else if (defaults !== undefined) {
    const list = defaults.map(([{ name, key }, value]) => `{ name: ${quote(name)}, key: ${quote(key)}, value: ${c.expression(value)}, written: false }`)
    const target = c.expression((callee as LookupNode).target)
    c._emit(`((object = ${target}) instanceof Attributes ? Attributes.merge(object, [${list.join(', ')}]) : call(object?.merge, ${name}, object, ${rest()}))`)
  } else if (callee.typename === 'Symbol' && c.engine.functions.has((callee as SymbolNode).value)) {
    c._emit(`callBuiltIn(render, ${c.expression(callee)}, ${name}, context, ${rest()})`)
  } else if (callee.typename === 'LookupVal' && literalKey(callee as LookupNode) !== undefined && !hasJinjaCompat()) {
    c._emit(`call((object = (${c.expression((callee as LookupNode).target)}))?.[${literalKey(callee as LookupNode)}], ${name}, object, ${rest()})`)
  } else {
    c._emit(`call(${c.expression(callee)}, ${name}, context, ${rest()})`)
  }
}

/** For `attrs.merge(class="a")`, or the same with a dict, which nearly every component has: the defaults, with their names checked now. */
function mergeDefaults ({ name: callee, args: { children } }: CallNode): Array<[Attribute, Node]> | undefined {
  const isMerge = callee.typename === 'LookupVal' && isName((callee as LookupNode).target, 'attrs') && literalKey(callee as LookupNode) === '"merge"'
  if (!isMerge || children.length !== 1 || !['KeywordArgs', 'Dict'].includes(children[0]!.typename)) return undefined
  const pairs = (children[0] as NodeList).children as PairNode[]
  if (!pairs.every(({ key, value }) => typeof key.value === 'string' && isAttributeName(key.value) && value.typename !== 'Caller')) return undefined
  const defaults = pairs.map(({ key, value }): [Attribute, Node] => [attribute(key.value, undefined), value])
  return new Set(defaults.map(([{ key }]) => key)).size === defaults.length ? defaults : undefined
}

export function filter (c: TemplateCompiler, node: FilterNode): void {
  const name = node.name.value
  const args = `${list(c, node.args)}, ${c.at(node)}`
  if (c.analysis.isAsyncFilter(node)) c._emit(c.wait(`asyncFilter(render, context, ${quote(name)}, ${args})`))
  else if (HARMLESS_FILTERS.has(name)) c._emit(`env.filters[${quote(name)}].apply(context, ${args})`)
  else c._emit(`filter(render, context, ${quote(name)}, ${args})`)
}

export function group (c: TemplateCompiler, node: NodeList): void {
  if (node.children.length === 0) throw c.syntaxError(node, 'The brackets are empty.', 'Put an expression between them.')
  c.inherited(node)
}

export function keywordArguments (c: TemplateCompiler, { children }: NodeList): void {
  c._emit(`{ ${children.map(pair => c.expression(pair)).join(', ')}, __keywords: true }`)
}

/** The text of a `set` or `filter` block. */
export function captureBlock (c: TemplateCompiler, node: CaptureNode): void {
  c._emit(captured(c, node, false))
}

/** An expression for what a list of statements prints, in the scope that it stands in. */
export function captured (c: TemplateCompiler, node: CaptureNode, asValue: boolean): string {
  const body = c.functionBody(node, c.scope, () => c.compile(node.body), asValue)
  return body.waits ? c.wait(invoke(body)) : invoke(body)
}

export function isName (node: Node, name: string): boolean {
  return node.typename === 'Symbol' && (node as SymbolNode).value === name
}

function list (c: TemplateCompiler, { children }: NodeList): string {
  return `[${children.map(child => c.expression(child)).join(', ')}]`
}

function literalKey ({ val }: LookupNode): string | undefined {
  const { value } = val as LiteralNode
  return val.typename === 'Literal' && (typeof value === 'string' || Number.isSafeInteger(value)) ? JSON.stringify(value) : undefined
}

/** Nunjucks places a call or a member at its bracket or dot. People look for the name. */
function startOf (node: Node): Node {
  if (node.typename === 'LookupVal') return startOf((node as LookupNode).target)
  return node.typename === 'FunCall' ? startOf((node as CallNode).name) : node
}
