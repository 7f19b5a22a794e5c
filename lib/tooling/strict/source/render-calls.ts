// Finds the calls that render a template, also through the app's own functions around them.
import type ts from 'typescript'
import type { TagHelpersOptions } from '../../../app/options.js'
import { MARKUP, TEXT } from '../types/value.js'
import { Variables } from '../types/variables.js'
import { NO_ARGUMENTS, parameterOf, variablesIn, type Arguments } from './data.js'
import type { Sources } from './sources.js'
import { calleeName, initializerOf, propertyName, syntaxOf, unwrapped } from './syntax.js'

export interface RenderCall {
  readonly kind: 'page' | 'block' | 'component'
  /** The argument that names the template. */
  readonly node: ts.Node
  /** Undefined if the name is computed. */
  readonly names: string[] | undefined
  /** What a computed name is known to start with. */
  readonly prefix: string
  /** The argument that names the block. */
  readonly block: ts.Expression | undefined
  /** Whether it is sure to be a call of ours. Another only gives types, and gets no finding. */
  readonly isCertain: boolean
  data (): Variables
}

type Kind = RenderCall['kind']

const OWNERS = /^Fastify(?:Reply|Instance)$/
/** What people call a reply or an app that has no type. */
const USUAL_NAMES = /(?:^|\.)(?:reply|res|rep|response|app|fastify|server|instance)\b/i
/** How many functions around a render call are followed. */
const MAX_WRAPPERS = 3

export function renderCalls (sources: Sources, options: TagHelpersOptions): RenderCall[] {
  const found: RenderCall[] = []

  for (const [method, kind] of methodsOf(sources, options)) {
    for (const call of sources.calls(method)) {
      const owner = ownerOf(sources, call)
      if (owner === 'other') continue

      const [name, second, third] = call.arguments
      const [block, data] = kind === 'block' ? [second, third] : [undefined, second]
      if (name !== undefined) found.push(...follow(sources, { kind, block, data, isCertain: owner === 'ours' }, name))
    }
  }
  return [...found, ...callsOfHelpers(sources), ...devtoolsLayouts(sources)]
}

/** With the names that the option `propertyName` gives. */
function methodsOf (sources: Sources, options: TagHelpersOptions): Map<string, Kind> {
  function named (option: 'propertyName' | 'asyncPropertyName'): string[] {
    const properties = sources.properties(option).filter(({ parent }) => isOurOptions(sources, parent))
    const written = properties.flatMap(each => sources.stringsOf(initializerOf(sources.ts, each)) ?? [])
    return [...written, options[option] ?? []].flat()
  }

  const methods = new Map<string, Kind>(named('asyncPropertyName').map(name => [name, 'page']))
  for (const name of ['view', ...named('propertyName')]) {
    for (const ending of ['', 'Async', 'Stream']) methods.set(name + ending, 'page')
    methods.set(`${name}Block`, 'block').set(`${name}Component`, 'component')
  }
  return methods
}

/** The `discriminator` of a JSON Schema has a `propertyName` too. */
function isOurOptions ({ ts }: Sources, { properties }: ts.ObjectLiteralExpression): boolean {
  return properties.some(property => ['root', 'templates'].includes(propertyName(ts, property) ?? ''))
}

function ownerOf (sources: Sources, { expression }: ts.CallExpression): 'ours' | 'other' | 'unknown' {
  const { ts, checker } = sources
  if (!ts.isPropertyAccessExpression(expression)) return 'unknown'

  // The type of a route's reply takes long to work out, and its name says enough.
  if (ts.isIdentifier(expression.expression) && expression.expression.text === 'reply') return 'ours'

  const type = checker.getTypeAtLocation(expression.expression).getNonNullableType()
  if (type.flags & ts.TypeFlags.Any) return USUAL_NAMES.test(expression.expression.getText()) ? 'ours' : 'unknown'

  const parts = type.isUnionOrIntersection() ? type.types : [type]
  if (parts.some(part => OWNERS.test(part.getSymbol()?.name ?? ''))) return 'ours'

  const owners = type.getProperty(expression.name.text)?.declarations?.map(({ parent }) => parent) ?? []
  if (owners.some(owner => ts.isInterfaceDeclaration(owner) && OWNERS.test(owner.name.text))) return 'ours'
  return owners.some(ts.isClassLike) ? 'other' : 'unknown'
}

interface Found extends Pick<RenderCall, 'kind' | 'block' | 'isCertain'> {
  readonly data: ts.Expression | undefined
}

/** Where the name is a parameter, each call of that function is a render call. */
function follow (sources: Sources, found: Found, name: ts.Expression, callers: Caller[] = []): RenderCall[] {
  const { ts } = sources
  // That is `{ raw }`.
  if (ts.isObjectLiteralExpression(name)) return []

  const parameter = callers.length < MAX_WRAPPERS ? parameterOf(sources, unwrapped(ts, name)) : undefined
  const wrapper = parameter?.parent
  const calls = wrapper === undefined ? [] : callsOf(sources, wrapper)

  if (wrapper !== undefined && calls.length > 0) {
    return calls.flatMap(call => {
      const given = call.arguments[parametersOf(wrapper).indexOf(parameter!)] ?? parameter!.initializer
      return given === undefined ? [] : follow(sources, found, given, [...callers, { wrapper, call }])
    })
  }

  const names = sources.stringsOf(name)
  const isTemplateObject = names === undefined && sources.valueOf(name).every(({ kind }) => kind === 'object')
  if (isTemplateObject || (names === undefined && !found.isCertain)) return []

  let variables: Variables | undefined
  function data (): Variables {
    variables ??= variablesIn(sources, found.data, argumentsOf(callers))
    return variables
  }
  return [{ ...found, node: name, names, prefix: prefixOf(sources, name), data }]
}

interface Caller {
  readonly wrapper: ts.SignatureDeclaration
  readonly call: ts.CallExpression
}

function argumentsOf ([first, ...outer]: Caller[]): Arguments {
  if (first === undefined) return NO_ARGUMENTS

  return new Map(parametersOf(first.wrapper).map((parameter, index) => {
    return [parameter, { node: first.call.arguments[index], outer: argumentsOf(outer) }]
  }))
}

function parametersOf ({ parameters }: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return parameters.filter(({ name }) => name.getText() !== 'this')
}

function callsOf (sources: Sources, wrapper: ts.SignatureDeclaration): ts.CallExpression[] {
  const { ts, checker } = sources
  const { parent } = wrapper

  const isDecorator = ts.isCallExpression(parent) && /^decorate(?:Reply)?$/.test(calleeName(ts, parent) ?? '')
  if (isDecorator) {
    const calls = (sources.stringsOf(parent.arguments[0]) ?? []).flatMap(name => sources.calls(name))
    return calls.filter(call => ownerOf(sources, call) === 'ours')
  }

  const name = ts.getNameOfDeclaration(wrapper)
  const calls = name === undefined ? [] : sources.calls(name.getText())
  return calls.filter(call => checker.getResolvedSignature(call)?.declaration === wrapper)
}

function prefixOf (sources: Sources, name: ts.Expression): string {
  const { ts, checker } = sources
  const node = unwrapped(ts, name)
  if (ts.isTemplateExpression(node)) return node.head.text
  if (ts.isStringLiteralLike(node)) return node.text
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    return prefixOf(sources, node.left)
  }

  const variable = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node)?.valueDeclaration : undefined
  if (variable === undefined || !ts.isVariableDeclaration(variable) || variable.initializer === undefined) return ''

  const isConstant = (variable.parent.flags & ts.NodeFlags.Const) !== 0 && variable.end <= node.pos
  return isConstant ? prefixOf(sources, variable.initializer) : ''
}

/** `partial(name, data)` and `component(name, props)` in a helper, `env.render(name, data)`, and `render` in a test. */
function callsOfHelpers (sources: Sources): RenderCall[] {
  const { ts } = sources

  return ['partial', 'component', 'render'].flatMap(method => sources.calls(method).flatMap(call => {
    if (/\btagHelpers\b/.test(call.expression.getText())) return []

    const isOfTest = syntaxOf(ts, call.getSourceFile()).imports.get(method) === 'fastify-tag-helpers/testing'
    const [node, given] = call.arguments.slice(isOfTest ? 1 : 0)
    if (node === undefined) return []

    const choices = ts.isArrayLiteralExpression(node) ? node.elements : [node]
    const kind = method === 'component' ? 'component' : 'page'
    const data = (): Variables => variablesIn(sources, given).addAll(Variables.from({ uid: TEXT }))

    return choices.flatMap((choice): RenderCall[] => {
      const names = sources.stringsOf(choice)
      const prefix = prefixOf(sources, choice)
      if (names === undefined && prefix === '') return []
      return [{ kind, node: choice, names, prefix, block: undefined, isCertain: false, data }]
    })
  }))
}

function devtoolsLayouts (sources: Sources): RenderCall[] {
  const files = sources.syntax.filter(({ modules }) => modules.has('fastify-tag-helpers/devtools'))
  const data = (): Variables => Variables.from({ example: MARKUP, title: TEXT })

  return files.flatMap(({ properties }) => properties.get('layout') ?? []).map(node => {
    const names = sources.stringsOf(initializerOf(sources.ts, node)) ?? []
    return { kind: 'page', node, names, prefix: '', block: undefined, isCertain: false, data }
  })
}
