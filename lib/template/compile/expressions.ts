// Emits names, members, lists and captured text. Operators and literals stay Nunjucks's.
import type {
  CaptureNode, DictNode, InterpolationNode, LookupNode, Node, SequenceNode, SymbolNode
} from '../parse/nodes.js'
import { hasJinjaCompat } from '../parse/nunjucks.js'
import { invoke, type TemplateCompiler } from './compiler.js'

const JINJA_CONSTANTS = new Map([['True', 'true'], ['False', 'false'], ['None', 'null']])

export function symbol (c: TemplateCompiler, { value: name }: SymbolNode): string {
  const code = c.scope.read(name)
  const fallback = fallbackFor(c, name)
  return fallback === undefined ? code : `((value = ${code}) === undefined ? ${fallback} : value)`
}

export function member (c: TemplateCompiler, node: LookupNode): string {
  const key = literalKey(node)
  if (key === undefined) return c.capture(() => c.inherited(node))

  // Nunjucks binds a method to its object, and that is all that its lookup adds.
  const value = `(value = (object = (${c.expression(node.target)}))?.[${key}])`
  return `(typeof ${value} === "function" ? runtime.memberLookup(object, ${key}) : value)`
}

/** Code for the key of a member, if it is written out and can be looked up as JavaScript does. */
export function literalKey ({ val }: LookupNode): string | undefined {
  if (val.typename !== 'Literal' || hasJinjaCompat()) return undefined

  const isKey = typeof val.value === 'string' || Number.isSafeInteger(val.value)
  return isKey ? JSON.stringify(val.value) : undefined
}

export function group (c: TemplateCompiler, node: SequenceNode): void {
  if (node.children.length === 0) {
    throw c.syntaxError(node, 'The brackets are empty.', 'Put an expression between them.')
  }
  c.inherited(node)
}

/** A list or a dict. */
export function container (c: TemplateCompiler, node: SequenceNode | DictNode): void {
  emitContainer(c, node, c.capture(() => c.inherited(node)))
}

export function keywordArguments (c: TemplateCompiler, node: DictNode): void {
  const pairs = node.children.map(pair => c.expression(pair))
  emitContainer(c, node, `{ ${pairs.join(', ')}, __keywords: true }`)
}

/** An expression for what a list of statements prints, in the scope that it stands in. */
export function captured (c: TemplateCompiler, node: CaptureNode | InterpolationNode, asValue: boolean): string {
  const body = c.functionBody(node, c.scope, () => c.compile(node.body), asValue)
  return body.waits ? c.wait(invoke(body)) : invoke(body)
}

function emitContainer (c: TemplateCompiler, node: Node, code: string): void {
  c._emit(c.flow.mayBeLate(node) ? `noteContainer(render, ${code})` : code)
}

/** Code for the value of a name that no variable has. */
function fallbackFor (c: TemplateCompiler, name: string): string | undefined {
  const variable = c.engine.variables.get(name)
  if (variable !== undefined) return `${c.constant(variable)}(render)`
  return JINJA_CONSTANTS.has(name) && hasJinjaCompat() ? JINJA_CONSTANTS.get(name) : undefined
}
