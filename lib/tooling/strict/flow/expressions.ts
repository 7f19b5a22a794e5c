// Works out the value of an expression.
import { getOrMake } from '../../../support/maps.js'
import type {
  BinaryNode, DictNode, InlineIfNode, LookupNode, MacroNode, Node, NodeList, SequenceNode
} from '../../../template/parse/nodes.js'
import { childrenOf } from '../../../template/parse/tree.js'
import type { TemplateFile } from '../../check/file.js'
import { isUnknownValue } from '../../check/recovered-nodes.js'
import { itemOf, memberOf } from '../types/members.js'
import {
  BOOLEAN, dictOf, functionOf, isFreeText, isUnknown, listOf, literal, MARKUP, NOTHING, NUMBER, present, stringsOf,
  TEXT, textFrom, union, UNKNOWN, type Member, type Value
} from '../types/value.js'
import { riskyOutputs, type RiskyOutput } from '../unsafe-output.js'
import { evaluateCall, evaluateFilter } from './calls.js'
import { looksUp } from './guards.js'
import { Macro } from './macros.js'
import { mayBeInHelper } from './markup.js'
import { readProperty, readVariable } from './names.js'
import { startOf } from './start.js'
import { declaredAt, fail, inBody, type Visit } from './visit.js'

/** The methods by which a template adds to a list or a dict. */
const ADDING_METHODS = ['push', 'unshift', 'splice', 'append', 'insert', 'update', 'setdefault']
const KIND_TESTS = ['callable', 'escaped', 'iterable', 'mapping', 'number', 'string']
const MAX_TUPLE_LENGTH = 8
const MAX_CHOICES = 20

const risks = new WeakMap<TemplateFile, Map<Node, RiskyOutput>>()

export function evaluate (visit: Visit, node: Node): Value {
  const value = valueOf(visit, node)
  checkSafety(visit, node, value)
  return value
}

/**
 * Evaluates a condition, and gives the visit for what depends on it. That may never run with this data if the
 * condition names something that is missing, or asks of what kind a value is.
 */
export function underCondition (visit: Visit, condition: Node): Visit {
  const { flow } = visit
  const before = flow.doubts
  const isEmpty = present(evaluate(visit, condition)).length === 0
  return isEmpty || flow.doubts > before || visit.isInMacro ? { ...visit, mayNotRun: true } : visit
}

/** The default of a parameter or a prop. `false` or `""` there stands for no value, and not for a type. */
export function evaluateDefault (visit: Visit, node: Node): Value {
  return node.typename === 'Literal' && !node.value ? NOTHING : evaluate(visit, node)
}

function callee (visit: Visit, node: Node): Value {
  if (node.typename === 'Symbol') return readVariable(visit, node, true)
  return node.typename === 'LookupVal' ? lookUp(visit, node, true) : evaluate(visit, node)
}

function lookUp (visit: Visit, node: LookupNode, isCalled = false): Value {
  const target = evaluate(visit, node.target)
  if (node.val.typename === 'Literal' && typeof node.val.value === 'string') {
    return readProperty(visit, node, target, node.val.value, isCalled)
  }

  const key = evaluate(visit, node.val)
  if (node.val.typename === 'Slice') return target

  const [only] = key
  const index = key.length === 1 && only?.kind === 'number' ? only.literal : undefined
  return union(target.map(shape => {
    if (shape.kind === 'nothing') return NOTHING
    if (shape.kind !== 'list') return shape.kind === 'object' ? shape.anyMember?.() ?? UNKNOWN : UNKNOWN
    return index === undefined ? itemOf([shape]) : memberOf(shape, String(index))?.value ?? UNKNOWN
  }))
}

function valueOf (visit: Visit, node: Node): Value {
  switch (node.typename) {
    case 'Literal': return literal(node.value)
    case 'TemplateData': return TEXT
    case 'Symbol': return isUnknownValue(node) ? UNKNOWN : readVariable(visit, node)
    case 'LookupVal': return lookUp(visit, node)
    case 'FunCall': return evaluateCall(visit, node, callee(visit, node.name))
    case 'Filter': return evaluateFilter(visit, node)
    case 'Group': return evaluateAll(visit, node.children).at(-1) ?? NOTHING
    case 'Array': return list(visit, node)
    case 'Dict': case 'KeywordArgs': return dict(visit, node)
    case 'InlineIf': return choice(visit, node)
    case 'Or': return union([present(evaluate(visit, node.left)), evaluate(visit, node.right)])
    case 'And': return union([evaluate(underCondition(visit, node.left), node.right), NOTHING])
    case 'Is': return test(visit, node)
    case 'Add': return sum(visit, node)
    case 'Concat': return joined(evaluateAll(visit, [node.left, node.right]))
    case 'Caller': return callBody(visit, node)
    case 'Capture': case 'Interpolation': return captured(visit, node.body)
    case 'Not': case 'In': case 'Compare': return after(visit, node, BOOLEAN)
    case 'Neg': case 'Pos': case 'Sub': case 'Mul': case 'Div': case 'FloorDiv': case 'Mod': case 'Pow':
      return after(visit, node, NUMBER)
    default: return after(visit, node, UNKNOWN)
  }
}

function evaluateAll (visit: Visit, nodes: Node[]): Value[] {
  return nodes.map(node => evaluate(visit, node))
}

/** Gives `result`, whatever the operands are. */
function after (visit: Visit, node: Node, result: Value): Value {
  evaluateAll(visit, childrenOf(node))
  return result
}

function list (visit: Visit, node: SequenceNode): Value {
  const items = evaluateAll(visit, node.children)
  if (mayGrow(visit.file)) return listOf(union([...items, UNKNOWN]))

  // A short list may be a row whose items are of different types.
  return listOf(union(items), items.length > 0 && items.length <= MAX_TUPLE_LENGTH ? items : undefined)
}

function dict (visit: Visit, node: DictNode): Value {
  const { file } = visit
  const members = new Map<string, Member>()

  for (const { key, value } of node.children) {
    members.set(String(key.value), { value: evaluate(visit, value), declaration: declaredAt(file, key) })
  }
  return dictOf(members, mayGrow(file) && node.typename === 'Dict' ? { rest: () => UNKNOWN } : { writtenIn: file.path })
}

function mayGrow (file: TemplateFile): boolean {
  return ADDING_METHODS.some(method => looksUp(file, method))
}

function choice (visit: Visit, { cond, body, else_: otherwise }: InlineIfNode): Value {
  const inner = underCondition(visit, cond)
  return union([evaluate(inner, body), otherwise === null ? NOTHING : evaluate(inner, otherwise)])
}

/** The name of a test is no variable. */
function test (visit: Visit, { left, right }: BinaryNode): Value {
  if (right.typename === 'Symbol' && KIND_TESTS.includes(right.value)) visit.flow.doubts++
  evaluateAll(visit, [left, ...right.typename === 'FunCall' ? right.args.children : []])
  return BOOLEAN
}

function sum (visit: Visit, { left, right }: BinaryNode): Value {
  const sides = evaluateAll(visit, [left, right])
  const isAll = (side: Value, kind: string): boolean => side.every(shape => shape.kind === kind)

  if (sides.some(side => isAll(side, 'string'))) return joined(sides)
  return sides.every(side => isAll(present(side), 'number')) ? NUMBER : UNKNOWN
}

/** Literals stay known, since they may name a template. */
function joined (parts: Value[]): Value {
  const [left, right] = parts.map(part => isUnknown(part) ? undefined : stringsOf(part))
  if (left === undefined || right === undefined || left.length * right.length > MAX_CHOICES) return textFrom(parts)
  return union(left.flatMap(start => right.map(end => literal(start + end))))
}

/** A body with no parameters is the same wherever it is called, but for the form around it. */
function callBody (visit: Visit, node: MacroNode): Value {
  if (node.args.children.length > 0) return [new Macro(node, visit)]

  visit.flow.walk({ ...inBody(visit), form: UNKNOWN }, node.body)
  return functionOf(MARKUP)
}

function captured (visit: Visit, body: NodeList): Value {
  visit.flow.walk(visit, body)
  return TEXT
}

/** One caller that gives free text is enough. */
function checkSafety (visit: Visit, node: Node, value: Value): void {
  const { file } = visit
  const found = getOrMake(risks, file, () => new Map(riskyOutputs(file.tree).map(risk => [risk.expression, risk])))
  const risk = found.get(node)
  if (risk === undefined || !isFreeText(value) || (risk.isUnquoted && mayBeInHelper(visit, node))) return

  fail(visit, node, 'FST_TH_UNSAFE_OUTPUT', () => [risk.problem, risk.fix], startOf(node))
}
