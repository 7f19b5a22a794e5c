// `{% props %}`: what a template's props are inside it, and whether a caller's values fit them.
import type { PropsNode } from '../../../components/props-tag.js'
import type { Prop } from '../../../components/props.js'
import type { AttributeNode, Node } from '../../../template/parse/nodes.js'
import type { TemplateFile } from '../../check/file.js'
import { describe } from '../types/describe.js'
import { explain, mismatch, type Mismatch } from '../types/fit.js'
import { NOTHING, present, TEXT, union, UNKNOWN, widened, type Value } from '../types/value.js'
import type { GivenAttributes } from './attributes.js'
import { nearMiss } from './near-miss.js'
import type { Scope } from './scope.js'
import { declaredAt, fail, pass, type Message, type Visit } from './visit.js'

const MISSING_PROP = 'FST_TH_MISSING_PROP'
const WRONG_TYPE = 'FST_TH_WRONG_TYPE'
/** These say so little that the caller's value says more. */
const VAGUE_TYPES = ['any', 'array', 'function', 'object']

/** The tag, as it is met in a walk. What the caller gave is in the scope already. */
export function declareProps (visit: Visit, node: PropsNode): void {
  const { flow, file, scope } = visit
  const component = flow.project.componentName(file.path)
  const loaded = component === undefined ? undefined : flow.app.loaded(component)

  for (const prop of node.props) {
    // What `load` gives takes the place of the prop, whatever type that has.
    const stated = loaded?.members.has(prop.name) ? UNKNOWN : flow.app.stated(file.path, prop)
    const given = scope.get(prop.name)?.value ?? (scope.known === 'all' ? NOTHING : UNKNOWN)
    const fallback = prop.fallback && flow.evaluateDefault(visit, prop.fallback.node)
    if (fallback !== undefined) checkDefault(visit, prop, fallback, stated)

    const value = valueInside(prop, stated, fallback === undefined ? given : union([present(given), fallback]))
    scope.own.set(prop.name, { value, declaration: declaredAt(file, prop.at ?? node) })
  }
}

/** Holds the attributes of a component's tag against its props. */
export function checkProps (visit: Visit, component: TemplateFile, attributes: GivenAttributes, tag: string): void {
  for (const prop of component.header?.props ?? []) {
    const stated = visit.flow.app.stated(component.path, prop)

    for (const { node, value } of attributes.named(prop.name)) {
      if (node === undefined || isCheckedAsWritten(prop, node)) continue

      const wrong = mismatch(value, stated)
      if (wrong !== undefined) fail(visit, node, WRONG_TYPE, () => wrongProp(tag, prop, wrong, stated, node.written))
      else if (present(value).length > 0) pass(visit, node, WRONG_TYPE)
    }
  }
}

/** The props of a partial, an include or a layout are among the variables that it sees. `node` is where it is used. */
export function checkVariableProps (visit: Visit, node: Node, used: TemplateFile, scope: Scope): void {
  const { name } = used.source
  const props = used.header?.props ?? []
  if (props.length === 0 || visit.mayNotRun) return

  const missing = props.find(prop => prop.required && scope.known === 'all' && scope.get(prop.name) === undefined)
  if (missing === undefined) pass(visit, node, MISSING_PROP)
  else fail(visit, node, MISSING_PROP, () => missingProp(name, missing, scope.all().keys()))

  for (const prop of props) {
    const stated = visit.flow.app.stated(used.path, prop)
    const wrong = mismatch(scope.get(prop.name)?.value ?? NOTHING, stated)
    if (wrong !== undefined) return fail(visit, node, WRONG_TYPE, () => wrongProp(name, prop, wrong, stated))
  }
  pass(visit, node, WRONG_TYPE)
}

/** `what` names the template that has the prop. */
export function wrongProp (what: string, { name }: Prop, wrong: Mismatch, stated: Value, isText = false): Message {
  return [explain(`The prop \`${name}\` of ${what}`, wrong), fixForProp(stated, isText)]
}

/** `given` are the names that the caller has. */
export function missingProp (what: string, { name }: Prop, given: Iterable<string>): Message {
  const slip = nearMiss(name, given)
  const fix = slip === undefined
    ? `Give it, or make the prop optional: \`${name}?\`.`
    : `Check the spelling of \`${slip}\`: did you mean \`${name}\`?`
  return [`${what} needs the prop \`${name}\`, which is not given here.`, fix]
}

function fixForProp (stated: Value, isText = false): string {
  const cannotBeText = isText && stated.every(({ kind }) => kind !== 'string')
  return `Give it a value of type \`${describe(stated)}\`${cannotBeText ? '; an expression goes in {{ }}' : ''}.`
}

function valueInside ({ type }: Prop, stated: Value, given: Value): Value {
  if (mismatch(given, stated) !== undefined) return stated
  if (stated === UNKNOWN && type.others.length === 0) return given
  if (type.names.some(name => VAGUE_TYPES.includes(name))) return widened(given)

  // Callers that give only their own text make a string as safe as a literal.
  const isOwnText = given.every(shape => shape.kind !== 'unknown' && !(shape.kind === 'string' && shape.isFree))
  const isString = type.names.join() === 'string' && type.others.length === 0
  return isString && isOwnText ? TEXT : stated
}

/** The check without `--strict` has these, and text becomes a number or a boolean where the prop says so. */
function isCheckedAsWritten ({ type }: Prop, { value, written }: AttributeNode): boolean {
  const isConverted = type.names.includes('number') || type.names.includes('boolean') ||
    type.literals.some(literal => typeof literal !== 'string')
  if (written && isConverted) return true
  return type.others.length === 0 && ['Literal', 'Array', 'Dict'].includes(value.typename)
}

function checkDefault (visit: Visit, { name, fallback }: Prop, value: Value, stated: Value): void {
  const wrong = mismatch(value, stated)
  if (wrong === undefined) return
  fail(visit, fallback!.node, WRONG_TYPE, () => [explain(`The default of \`${name}\``, wrong), fixForProp(stated)])
}
