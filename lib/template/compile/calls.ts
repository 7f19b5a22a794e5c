// Emits calls and filters.
import { attribute, isAttributeName } from '../../html/attribute.js'
import type { CallNode, FilterNode, LookupNode, OutputNode, PairNode } from '../parse/nodes.js'
import { isName, stringOf } from '../parse/tree.js'
import { argumentsOf, calleeName, callOf } from './arguments.js'
import { namedCode } from './attributes.js'
import type { TemplateCompiler } from './compiler.js'
import { literalKey } from './expressions.js'
import { quote } from './scope.js'
import { isSlot } from './text-flow.js'

/** Code that calls what `target` gives, with `self` as its `this`. */
type CallCode = (target: string, self: string) => string

/** These leave text as it is, so its markers need no care. */
const HARMLESS_FILTERS = new Set(['safe', 'default', 'd'])

export function call (c: TemplateCompiler, node: CallNode): string {
  const callee = node.name

  if (isName(callee, 'super') && c.superValue !== undefined) return c.superValue(callee, c.flow.isUnprinted(node))

  if (callee.typename === 'Symbol' && c.engine.functions.has(callee.value)) {
    return `callBuiltIn(render, ${c.expression(callee)}, ${calleeName(c, node)}, context, ${argumentsOf(c, node)})`
  }

  const plainCall: CallCode = (target, self) => callOf(c, node, target, self)
  if (callee.typename !== 'LookupVal') return plainCall(c.expression(callee), 'context')

  function merged (defaults: PairNode[]): string {
    return `Attributes.merge(object, [${defaults.map(pair => defaultAttribute(c, pair)).join(', ')}])`
  }

  // For a computed name, Nunjucks's own lookup gives a function that is bound to its object.
  return methodCall(c, node, callee, plainCall, merged) ?? plainCall(c.capture(() => c.inherited(callee)), 'context')
}

/** Code for the HTML of a call that `output` prints, where there is a shorter way to it than through its value. */
export function printedCall (c: TemplateCompiler, node: CallNode, output: OutputNode): string | undefined {
  const callee = node.name
  if (output.inAttribute || isSlot(node) || isName(callee, 'super') || c.given.has(node)) return undefined

  const printCall: CallCode = (target, self) => {
    return `printCall(render, ${target}, ${calleeName(c, node)}, ${self}, ${argumentsOf(c, node)})`
  }

  function printMerged (defaults: PairNode[]): string {
    const names = defaults.map(pair => attribute(String(pair.key.value), undefined))
    const values = defaults.map(pair => c.expression(pair.value))
    return `printMerged(object, ${c.constant(names)}, [${values.join(', ')}])`
  }

  if (callee.typename === 'Symbol') {
    return c.engine.functions.has(callee.value) ? undefined : printCall(c.expression(callee), 'context')
  }

  return callee.typename === 'LookupVal' ? methodCall(c, node, callee, printCall, printMerged) : undefined
}

export function filter (c: TemplateCompiler, node: FilterNode): void {
  const name = quote(node.name.value)
  const values = node.args.children.map(child => c.expression(child))
  if (c.flow.useOf(node.args) === 'measured') values[0] = `toMeasure(render, ${values[0]})`

  if (c.analysis.isAsyncFilter(node)) {
    return c._emit(c.wait(`asyncFilter(render, context, ${name}, [${values.join(', ')}], ${c.at(node)})`))
  }

  // Each use has a call of its own, so that V8 can inline the filter.
  const variables = values.map(() => c.temporary())
  const args = variables.join(', ')
  const evaluate = values.map((value, index) => `${variables[index]} = ${value}`).join(', ')
  const run = `(env.filters[${name}] ?? unknownFilter(env, ${name})).call(context, ${args})`

  const kept = `withMarkersKept(render, context, ${name}, [${args}], value)`
  const checked = `value = ${run}, mayHaveMarker(render, ${variables[0]}) ? ${kept} : value`
  c._emit(`(${evaluate}, ${c.at(node)}, ${HARMLESS_FILTERS.has(node.name.value) ? run : checked})`)
}

/** Undefined if the method's name is computed. `merged` gives the short way for `attrs.merge(…)` on a bag. */
function methodCall (
  c: TemplateCompiler,
  node: CallNode,
  callee: LookupNode,
  callCode: CallCode,
  merged: (defaults: PairNode[]) => string
): string | undefined {
  const key = literalKey(callee)
  if (key === undefined) return undefined

  const object = `(object = (${c.expression(callee.target)}))`
  const defaults = mergeDefaults(node, callee)
  if (defaults === undefined) return callCode(`${object}?.[${key}]`, 'object')

  return `(${object} instanceof Attributes ? ${merged(defaults)} : ${callCode('object?.merge', 'object')})`
}

/** The defaults of `attrs.merge(class="a")`, which nearly every component has, if their names can be checked now. */
function mergeDefaults ({ args }: CallNode, { target, val }: LookupNode): PairNode[] | undefined {
  if (!isName(target, 'attrs') || stringOf(val) !== 'merge' || args.children.length !== 1) return undefined

  const [given] = args.children
  if (given?.typename !== 'KeywordArgs' && given?.typename !== 'Dict') return undefined

  const pairs = given.children
  const keys = new Set(pairs.map(({ key }) => String(key.value).toLowerCase()))
  return pairs.every(isPlainDefault) && keys.size === pairs.length ? pairs : undefined
}

function isPlainDefault ({ key, value }: PairNode): boolean {
  return typeof key.value === 'string' && isAttributeName(key.value) && value.typename !== 'Caller'
}

function defaultAttribute (c: TemplateCompiler, pair: PairNode): string {
  return namedCode(c, String(pair.key.value), c.expression(pair.value), 'false')
}
