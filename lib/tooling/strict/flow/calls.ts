// Calls of functions, filters, macros and slots.
import type { CallNode, FilterNode, Node } from '../../../template/parse/nodes.js'
import { stringOf } from '../../../template/parse/tree.js'
import { describe } from '../types/describe.js'
import { builtInFilter, PROPERTY_ARGUMENTS } from '../types/filters.js'
import { explain, mismatch } from '../types/fit.js'
import { isPromise, itemOf } from '../types/members.js'
import {
  isUnknown, MARKUP, NOTHING, present, union, UNKNOWN, type Shape, type Signature, type Value
} from '../types/value.js'
import { pathOf } from './guards.js'
import { Macro, type Arguments } from './macros.js'
import { readProperty } from './names.js'
import { Slot } from './slots.js'
import { startOf } from './start.js'
import { fail, pass, type Message, type Visit } from './visit.js'

const WRONG_TYPE = 'FST_TH_WRONG_TYPE'

/** The built-in filters that throw on an input of another kind, or make nonsense of it. */
const INPUTS: Array<[filters: string[], wanted: string, kinds: Array<Shape['kind']>]> = [
  [['capitalize', 'lower', 'striptags', 'title', 'trim', 'upper', 'wordcount'], 'text', ['string', 'markup']],
  [['join', 'rejectattr', 'selectattr', 'sum'], 'a list', ['list']],
  [['abs', 'round'], 'a number', ['number', 'string', 'markup', 'object']]
]

export function evaluateCall (visit: Visit, node: CallNode, callee: Value): Value {
  const nodes = node.args.children
  const args = argumentsOf(visit, nodes)
  const shapes = present(callee)
  const name = pathOf(node.name) ?? 'this'

  if (shapes.some(({ kind }) => kind === 'function' || kind === 'unknown' || kind === 'markup')) {
    pass(visit, node.name, WRONG_TYPE)
  } else if (shapes.length > 0 && !visit.mayNotRun) {
    const problem = `\`${name}\` is \`${describe(shapes)}\`, which cannot be called.`
    fail(visit, node.name, WRONG_TYPE, () => [problem, 'Remove the brackets.'], startOf(node))
  }

  checkArguments(visit, node, `\`${name}\``, callee, args.values)
  return union(callee.map(shape => resultOf(visit, node, shape, args)))
}

export function evaluateFilter (visit: Visit, node: FilterNode): Value {
  const { app } = visit.flow
  const name = node.name.value
  const args = argumentsOf(visit, node.args.children)
  const [input = NOTHING, ...others] = args.values

  const own = app.filters.members.get(name)?.value
  if (own !== undefined) {
    checkArguments(visit, node, `the filter \`${name}\``, own, args.values)
    return union(own.map(shape => resultOf(visit, node, shape, args)))
  }

  const filter = builtInFilter(name)
  if (filter === undefined || app.isReplacedFilter(name)) return UNKNOWN

  checkInput(visit, node, input)
  checkPropertyArgument(visit, node, input)
  return filter(input, ...args.named.size > 0 ? others.map(() => UNKNOWN) : others)
}

function argumentsOf (visit: Visit, nodes: Node[]): Arguments {
  const values = nodes.map(node => visit.flow.evaluate(visit, node))
  const [keywords] = nodes.at(-1)?.typename === 'KeywordArgs' ? values.at(-1)! : []
  if (keywords?.kind !== 'object') return { values, positional: values, named: new Map() }

  const named = new Map(keywords.names().map(name => [name, keywords.member(name)!.value]))
  return { values, positional: values.slice(0, -1), named }
}

function resultOf (visit: Visit, node: Node, shape: Shape, args: Arguments): Value {
  if (shape instanceof Macro) return shape.call(visit, node, args)
  if (shape instanceof Slot) return shape.call(visit, args.values[0])
  if (shape.kind === 'function') return union(shape.signatures().map(signature => signature.result()))
  if (shape.kind === 'markup') return MARKUP
  return shape.kind === 'nothing' ? NOTHING : UNKNOWN
}

/** One overload that takes the arguments is enough. */
function checkArguments (visit: Visit, node: CallNode | FilterNode, what: string, callee: Value, values: Value[]): void {
  const signatures = callee.flatMap(shape => shape.kind === 'function' ? shape.signatures() : [])
  const faults = signatures.map(signature => wrongArgument(node, what, signature, values))
  if (isUnknown(callee) || faults.includes(undefined)) return pass(visit, node.args, WRONG_TYPE)

  const [first] = faults
  if (first !== undefined) fail(visit, node.args, WRONG_TYPE, () => first.message, first.at)
}

function wrongArgument (
  node: CallNode | FilterNode,
  what: string,
  { parameters }: Signature,
  values: Value[]
): { at: Node, message: Message } | undefined {
  for (const [index, { name, value: wanted, isOptional }] of parameters.entries()) {
    const given = values[index]
    const argument = node.args.children[index]
    const fix = `Give it a value of type \`${describe(wanted)}\`.`

    if (given === undefined || argument === undefined) {
      const isNeeded = !isOptional && !isUnknown(wanted) && present(wanted).length === wanted.length
      return isNeeded ? { at: startOf(node.name), message: [`The call of ${what} lacks \`${name}\`.`, fix] } : undefined
    }

    const wrong = mismatch(given, wanted)
    if (wrong === undefined) continue
    return { at: startOf(argument), message: [explain(`The argument \`${name}\` of ${what}`, wrong), fix] }
  }
  return undefined
}

function checkInput (visit: Visit, node: FilterNode, input: Value): void {
  const name = node.name.value
  const shapes = present(input)
  const [, wanted = 'a value', kinds] = INPUTS.find(([filters]) => filters.includes(name)) ?? []
  if (shapes.length === 0 || name === 'default' || name === 'd') return

  const fits = (shape: Shape): boolean => {
    if (shape.kind === 'unknown' || shape instanceof Slot) return true
    if (isPromise(shape)) return false
    // It may be a list of a class of its own.
    return kinds === undefined || kinds.includes(shape.kind) || (shape.kind === 'object' && !!shape.item?.())
  }
  if (shapes.some(fits)) return pass(visit, node.name, WRONG_TYPE)
  if (visit.mayNotRun) return

  const problem = `The filter \`${name}\` takes ${wanted}, and this is \`${describe(shapes)}\`.`
  fail(visit, node.name, WRONG_TYPE, () => [problem, fixForInput(shapes, wanted)], startOf(node))
}

function fixForInput (shapes: Value, wanted: string): string {
  if (shapes.every(isPromise)) return 'Await it before it is given to the template.'
  return wanted === 'text' ? 'Take a property of it, or put `| string` first.' : `Give it ${wanted}.`
}

/** As in `products | sum("price")` and `products | sort(attribute="name")`. */
function checkPropertyArgument (visit: Visit, { name, args }: FilterNode, input: Value): void {
  const index = PROPERTY_ARGUMENTS.get(name.value)
  if (index === undefined) return

  const last = args.children.at(-1)
  const keywords = last?.typename === 'KeywordArgs' && name.value === 'sort' ? last.children : []
  const argument = keywords.find(({ key }) => key.value === 'attribute')?.value ?? args.children[index + 1]
  const [property] = stringOf(argument)?.split('.') ?? []
  if (argument !== undefined && property !== undefined) readProperty(visit, argument, itemOf(input), property)
}
