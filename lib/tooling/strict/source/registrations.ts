// Reads what the app registers for its templates: globals, filters, functions and the `load` of components.
import type ts from 'typescript'
import { describeSignature } from '../types/describe.js'
import { newKey, union, UNKNOWN, type Member, type Shape, type Value } from '../types/value.js'
import { Variables } from '../types/variables.js'
import { variablesIn } from './data.js'
import type { Sources } from './sources.js'
import { initializerOf, loadedModule, placeOf, syntaxOf } from './syntax.js'

/** Modules that add nothing to templates, or nothing that the checker does not know. */
const KNOWN_MODULE = /^(?:\.|#|node:|@fastify\/|fastify(?:-plugin|-tag-helpers(?:\/(?!govuk).*)?)?$|nunjucks$)/

/** Gives what a template sees of a registered value. `args` are those of the call that registers it. */
type Reader = (value: Value, args: readonly ts.Expression[]) => Value

export function defaultContextOf (sources: Sources): Variables {
  const variables = new Variables()
  for (const property of sources.properties('defaultContext')) {
    variables.addAll(variablesIn(sources, initializerOf(sources.ts, property)))
  }
  return variables
}

export function globalsOf (sources: Sources): Variables {
  return registered(sources, 'addGlobal', value => value)
}

/** An async filter gives its result to a callback, so its type says nothing. */
export function filtersOf (sources: Sources): Variables {
  return registered(sources, 'addFilter', (filter, [, , isAsync]) => isAsync ? UNKNOWN : filter)
}

export function functionsOf (sources: Sources): Variables {
  return registered(sources, 'addFunction', run => run.map(withoutContext))
}

/** What is registered for a component. Its types are asked for late. */
export interface Logic {
  loaded (): Variables
  /** Whether it may have `cache: false`. */
  mayBePerRequest (): boolean
}

/** By the name of the component, or undefined for a name that is computed. */
export function logicOf (sources: Sources): Map<string | undefined, Logic> {
  const found = new Map<string | undefined, Logic>()

  for (const { expression, arguments: [name, logic] } of sources.calls('component')) {
    if (logic === undefined || !mayBeLogic(sources, expression, logic)) continue

    for (const each of sources.stringsOf(name) ?? [undefined]) {
      found.set(each?.toLowerCase().replaceAll('/', '.'), {
        loaded: () => mayHave(sources, logic, 'load') ? loadedBy(sources, logic) : new Variables(),
        mayBePerRequest: () => mayHave(sources, logic, 'cache')
      })
    }
  }
  return found
}

/** Whether a package that the checker does not know is registered as a plugin. */
export function hasOtherPlugins (sources: Sources): boolean {
  return sources.calls('register').some(({ arguments: [plugin] }) => plugin && isOfOtherPackage(sources, plugin))
}

/** Whether such a package is given the Nunjucks environment. */
export function sharesEnvironment (sources: Sources): boolean {
  const { ts } = sources
  const isEnvironment = (node: ts.Node): boolean => ts.isIdentifier(node) && /env(?:ironment)?$/i.test(node.text)

  const calls = sources.syntax.flatMap(each => [...each.calls.values()].flat())
  return calls.some(call => call.arguments.some(isEnvironment) && isOfOtherPackage(sources, call.expression)) ||
    sources.properties('onConfigure').some(property => isOfOtherPackage(sources, initializerOf(ts, property)))
}

function isOfOtherPackage (sources: Sources, node: ts.Node): boolean {
  const { ts } = sources
  const { imports } = syntaxOf(ts, node.getSourceFile())

  const module = ts.isIdentifier(node) ? imports.get(node.text) : loadedModule(ts, node)
  if (module !== undefined) return !KNOWN_MODULE.test(module)

  const hasInner = ts.isPropertyAccessExpression(node) || ts.isAwaitExpression(node)
  return hasInner && isOfOtherPackage(sources, node.expression)
}

/** The fields that a schema marks `readOnly`, which the type of a form's data leaves out. */
export function readOnlyFields (sources: Sources): Set<string> {
  const { ts } = sources
  const owners = sources.properties('readOnly').flatMap(({ parent }) => {
    const owner = ts.findAncestor(parent, node => ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node))
    return owner === undefined ? [] : ts.getNameOfDeclaration(owner as ts.Declaration)?.getText() ?? []
  })
  return new Set(owners.map(name => name.replace(/['"]/g, '')))
}

function registered (sources: Sources, method: string, read: Reader): Variables {
  const variables = new Variables()

  for (const { arguments: args } of sources.calls(method).filter(call => call.arguments.length > 1)) {
    const object = objectLoopedOver(sources, args[0]!)
    if (object !== undefined) {
      const { members, isOpen } = variablesIn(sources, object)
      for (const [name, member] of members) variables.add(name, { ...member, value: read(member.value, args) })
      variables.isOpen ||= isOpen
      continue
    }

    const names = sources.stringsOf(args[0])
    const value = names?.length === 1 ? read(sources.valueOf(args[1]!), args) : UNKNOWN
    const member: Member = { value, declaration: () => placeOf(args[0]!) }
    for (const name of names ?? []) variables.add(name, member)
    if (names === undefined) variables.isOpen = true
  }
  return variables
}

/** For the `name` of `for (const [name, filter] of Object.entries(filters))`, or of a `forEach`: those `filters`. */
function objectLoopedOver ({ ts, checker }: Sources, name: ts.Expression): ts.Expression | undefined {
  const declaration = ts.isIdentifier(name) ? checker.getSymbolAtLocation(name)?.valueDeclaration : undefined
  const variable = declaration && ts.isBindingElement(declaration) ? declaration.parent.parent : declaration
  const loop = variable?.parent.parent
  if (loop === undefined) return undefined
  if (ts.isForInStatement(loop)) return loop.expression
  if (!ts.isForOfStatement(loop) && !ts.isCallExpression(loop)) return undefined

  const list = ts.isPropertyAccessExpression(loop.expression) ? loop.expression.expression : loop.expression
  const isOfObject = ts.isCallExpression(list) && /^Object\.(?:entries|keys)$/.test(list.expression.getText())
  return isOfObject ? list.arguments[0] : undefined
}

/** The first parameter of such a function is the render's context, which no template gives. */
function withoutContext (shape: Shape): Shape {
  if (shape.kind !== 'function') return shape

  const signatures = shape.signatures().map(each => ({ ...each, parameters: each.parameters.slice(1) }))
  const label = (): string => signatures.map(describeSignature).join(' | ')
  return { kind: 'function', key: newKey(), label, signatures: () => signatures }
}

function mayBeLogic (sources: Sources, callee: ts.Expression, logic: ts.Expression): boolean {
  return /\btagHelpers\b/.test(callee.getText()) || variablesIn(sources, logic).members.has('load')
}

function mayHave (sources: Sources, object: ts.Expression, name: string): boolean {
  const { members, isOpen } = variablesIn(sources, object)
  return isOpen || members.has(name)
}

function loadedBy (sources: Sources, logic: ts.Expression): Variables {
  const { checker } = sources
  const load = checker.getTypeAtLocation(logic).getProperty('load')
  const signatures = load === undefined ? [] : checker.getTypeOfSymbol(load).getCallSignatures()
  if (signatures.length === 0) return Variables.open()

  const results = signatures.map(signature => checker.getAwaitedType(signature.getReturnType()))
  return new Variables().spread(union(results.map(type => type ? sources.types.convert(type) : UNKNOWN)))
}
