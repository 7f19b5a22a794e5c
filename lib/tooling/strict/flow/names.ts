// Reads a variable or a property, and judges one that is not there.
import { variableNotInKey } from '../../../cache/guards.js'
import type { LookupNode, Node, SymbolNode } from '../../../template/parse/nodes.js'
import { isMisread } from '../misread-operators.js'
import { ATTRS } from '../types/built-ins.js'
import { describe } from '../types/describe.js'
import { isJinjaMethod, isPromise, memberOf, namesOf } from '../types/members.js'
import { isUnknown, NOTHING, present, union, UNKNOWN, type Shape, type Value } from '../types/value.js'
import { assigns, isGuarded, isHandedOn, looksUp, pathOf, variablesIn } from './guards.js'
import { isPlural, listNames, nearMiss, suggest } from './near-miss.js'
import { fail, pass, type Message, type Visit } from './visit.js'

const VARIABLE = 'FST_TH_UNKNOWN_VARIABLE'
const PROPERTY = 'FST_TH_UNKNOWN_PROPERTY'

/** What people bring from JavaScript or Jinja, and Nunjucks reads as a variable with no value. */
const CONSTANTS: Record<string, string | undefined> = { True: 'true', False: 'false' }
const NO_VALUES = ['undefined', 'None', 'nil', '']
const LENGTHS = ['size', 'count', 'len']
/** A longer type is called by the expression that has it. */
const MAX_LABEL_LENGTH = 40

export function readVariable (visit: Visit, node: SymbolNode, isCalled = false): Value {
  const { scope, flow } = visit
  const name = node.value
  if (NO_VALUES.includes(name)) return NOTHING

  const { value: found, isUncached } = scope.get(name) ?? {}
  const registered = isCalled ? flow.app.functions.members.get(name)?.value : undefined
  // A function counts unless the variable of its name is a function too.
  const isHidden = found?.some(({ kind }) => kind === 'function' || kind === 'unknown')
  const value = (isHidden ? found : registered) ?? found

  if (value === undefined && scope.known !== 'some' && !isMisread(name)) return missingVariable(visit, node, isCalled)
  if (isUncached && value === found) refuseInCache(visit, node, found!)
  pass(visit, node, VARIABLE)
  return value ?? UNKNOWN
}

/** One way that leads here through a cache is enough. */
function refuseInCache (visit: Visit, node: SymbolNode, value: Value): void {
  if (visit.mayNotRun || present(value).length === 0) return

  const { code, problem, fix } = variableNotInKey(node.value)
  fail(visit, node, code, () => [problem, fix])
}

function missingVariable (visit: Visit, node: SymbolNode, isCalled: boolean): Value {
  const { scope, flow, file } = visit
  const { app, uses } = flow
  const name = node.value
  flow.doubts++

  const inScope = [...scope.all()].filter(([, { value }]) => present(value).length > 0).map(([each]) => each)
  const known = isCalled ? [...inScope, ...app.functions.members.keys()] : inScope
  const macroFile = isCalled ? uses.macroFile(name) : undefined

  const mayBeRegistered = isCalled && macroFile === undefined && (app.mayHaveOtherFunctions || app.functions.isOpen)
  const mayBeGiven = scope.known === 'most' || mayBeRegistered
  // What a layout only hands on is an option for its pages.
  const isOption = visit.trail?.kind === 'layout' && isHandedOn(file, node)
  const isExcused = mayBeGiven || isOption || visit.mayNotRun || isGuarded(file, node)

  if (!isExcused || isNearVariable(visit, name, known)) {
    fail(visit, node, VARIABLE, () => [`Nothing gives \`${name}\`.`, fixForVariable(visit, name, known, macroFile)])
  } else if (mayBeRegistered) {
    flow.passedOver.add(`the function \`${name}\``)
  }
  return mayBeGiven ? UNKNOWN : NOTHING
}

/** A layout may well test `user`, while one of its pages has `users`. */
function isNearVariable ({ file, trail }: Visit, name: string, known: string[]): boolean {
  if (assigns(file, name)) return false

  const isShared = trail?.kind === 'layout' || trail?.kind === 'include'
  const isOfAnotherFile = (other: string): boolean => isShared && !variablesIn(file).has(other)
  return nearMiss(name, known.filter(other => !(isPlural(name, other) && isOfAnotherFile(other)))) !== undefined
}

function fixForVariable ({ scope, flow }: Visit, name: string, known: string[], macroFile: string | undefined): string {
  if (Object.hasOwn(CONSTANTS, name)) return `Write \`${CONSTANTS[name]}\`.`
  if (macroFile !== undefined) return `Import it: {% from "${macroFile}" import ${name} %}.`
  if (flow.app.functions.members.has(name)) return `It is a function: call it, as in \`${name}()\`.`

  const isImported = scope.top.parent === flow.globals
  const otherwise = isImported
    ? 'Give it as an argument, or import this file `with context`.'
    : 'Give it where this is rendered or used, or test it with `if` or `default`.'
  return suggest(name, known, otherwise)
}

/** `node` is the look-up, or the argument of a filter that names the property. */
export function readProperty (visit: Visit, node: Node, target: Value, name: string, isCalled = false): Value {
  const shapes = present(target)
  if (shapes.length === 0) return NOTHING

  const found = shapes.flatMap(shape => memberOf(shape, name) ?? [])
  const isExempt = isMisread(name) || (isCalled && shapes.some(shape => isJinjaMethod(shape, name)))
  if (found.length > 0 || isExempt) {
    pass(visit, node, PROPERTY)
    return isExempt || isUnknown(target) ? UNKNOWN : union(found.map(({ value }) => value))
  }

  visit.flow.doubts++
  if (isFault(visit, node, shapes, name)) {
    const at = node.typename === 'LookupVal' ? node.val : node
    fail(visit, node, PROPERTY, () => describeMissing(node, shapes, name), at)
  }
  return NOTHING
}

function isFault (visit: Visit, node: Node, shapes: Value, name: string): boolean {
  const { file } = visit
  const isForLength = LENGTHS.includes(name) && shapes.every(({ kind }) => kind === 'list')
  const meant = isForLength ? 'length' : nearMiss(name, shapes.flatMap(namesOf))

  if (shapes.some(shape => isOptions(visit, node, shape))) {
    return meant !== undefined && !looksUp(file, meant) && !isPlural(name, meant)
  }

  const isOptional = visit.isInMacro && isHandedOn(file, node)
  const isExcused = visit.mayNotRun || isOptional || !file.isWhole || isGuarded(file, node) || mayBeHidden(visit, node)
  return meant !== undefined || !isExcused
}

/** A dict that a caller writes out, or one that is a default, has only what it needs. */
function isOptions ({ file, isInMacro }: Visit, node: Node, shape: Shape): boolean {
  if (shape.kind !== 'object' || shape.writtenIn === undefined) return false

  const isDefault = shape.names().length === 0 || (isLookup(node) && isGuarded(file, node.target))
  return isDefault || isInMacro || shape.writtenIn !== file.path
}

/** Data that is not known may have its own `user`, in place of that of `reply.locals`. */
function mayBeHidden ({ scope }: Visit, node: Node): boolean {
  const [root = ''] = pathOf(node)?.split('.') ?? []
  return scope.known !== 'all' && scope.holderOf(root)?.kind === 'shared'
}

function describeMissing (node: Node, shapes: Value, name: string): Message {
  const problem = `\`${subjectOf(node, shapes)}\` has no \`${name}\`.`
  if (shapes.every(isPromise)) return [problem, 'Await the promise before it is given to the template.']

  const known = [...new Set(shapes.flatMap(namesOf))]
  return [problem, suggest(name, known, otherFix(shapes, name, known))]
}

function otherFix (shapes: Value, name: string, known: string[]): string {
  if (shapes[0] === ATTRS[0]) return `Write \`attrs.get("${name}")\`.`
  if (shapes.every(({ kind }) => kind === 'object')) {
    return known.length === 0 ? 'Give it one.' : `It has ${listNames(known)}.`
  }

  const items = shapes.flatMap(shape => shape.kind === 'list' ? present(shape.item()) : [])
  if (items.some(item => namesOf(item).includes(name))) return 'Its items have one: loop over it, or take its `first`.'
  return LENGTHS.includes(name) ? 'Use `length`.' : 'Check what is given here.'
}

function subjectOf (node: Node, shapes: Value): string {
  const label = describe(shapes.map(shape => 'literal' in shape ? { ...shape, literal: undefined } : shape))
  const isReadable = label.length <= MAX_LABEL_LENGTH && !label.includes('{')
  return isReadable || !isLookup(node) ? label : pathOf(node.target) ?? label
}

function isLookup (node: Node): node is LookupNode {
  return node.typename === 'LookupVal'
}
