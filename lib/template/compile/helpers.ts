// What tags compile with: code for a helper's attributes and for its body.
import { attribute, type Attribute } from '../../html/attribute.js'
import { AttributeList, type Attributes } from '../../html/attributes.js'
import {
  staticText, textOf, walk, type AttributeNode, type HelperNode, type InterpolationNode, type Position,
  type SpreadNode
} from '../parse/nodes.js'
import type { LiteralNode, NodeList, OutputNode, SetNode } from '../parse/nunjucks.js'
import type { TagLocation } from '../parse/source.js'
import { withFilledBag } from '../render/filled.js'
import type { Render } from '../render/render.js'
import { EMPTY_SLOT, NO_BODY, Slot, type Body } from '../render/slot.js'
import { invoke, type TemplateCompiler } from './compiler.js'
import { captured } from './expressions.js'
import { localsFor } from './loops.js'
import { quote, Scope } from './scope.js'

/** JavaScript's parser recurses on each. */
const MAX_NESTED_CALLS = 50

/** A helper's attributes, if it has no spread, `if` or `for` among them. */
export function plainAttributes ({ attributes }: HelperNode): AttributeNode[] | undefined {
  return attributes.children.every(({ typename }) => typename === 'Attribute') ? attributes.children as AttributeNode[] : undefined
}

export function isLiteral ({ value }: AttributeNode): boolean {
  return value.typename === 'Literal' && !((value as LiteralNode).value instanceof RegExp)
}

/** The bag of these attributes, if all are literal. */
export function literalBag (attributes: AttributeNode[] | undefined): Attributes | undefined {
  if (!attributes?.every(isLiteral)) return undefined
  const list = new AttributeList()
  for (const node of attributes) list.add(literalAttribute(node))
  return list.toBag()
}

/** Emits what builds the attribute bag of a helper, and gives code for the bag. */
export function attributeBag (c: TemplateCompiler, node: HelperNode): string {
  const bag = literalBag(plainAttributes(node))
  if (bag !== undefined) return c.constant(bag)
  const name = c.variable()
  c.line(`let ${name};`)
  c.block(() => {
    c.line('const attributes = new AttributeList();')
    c.compile(node.attributes)
    c.line(`${name} = attributes.toBag();`)
  })
  return name
}

/** Code for one `Attribute`, given code for its value. */
export function attributeCode (c: TemplateCompiler, node: AttributeNode, value: string): string {
  if (isLiteral(node)) return c.constant(literalAttribute(node))
  const { name, key } = attribute(node.name, undefined)
  return `{ name: ${quote(name)}, key: ${quote(key)}, value: ${value}, written: ${writtenOf(node)} }`
}

/** Code for `Attribute.written`. */
export function writtenOf ({ written, value }: AttributeNode): string {
  return value.typename === 'Interpolation' ? '"mixed"' : String(written)
}

export function addAttribute (c: TemplateCompiler, node: AttributeNode): void {
  c.line(`${c.at(node)};\nattributes.add(${attributeCode(c, node, c.expression(node.value))});`)
}

export function spread (c: TemplateCompiler, node: SpreadNode): void {
  c.line(`${c.at(node)};\nattributes.spread(${c.expression(node.value)});`)
}

export function interpolation (c: TemplateCompiler, node: InterpolationNode): void {
  const parts = node.body.children
  const isSimple = parts.length <= MAX_NESTED_CALLS && parts.every(({ typename }) => typename === 'Output')
  if (!isSimple || c.options.throwOnUndefined || c.analysis.needsFrame(node)) return c._emit(captured(c, node, true))
  c._emit(parts.reduce((code, part) => {
    const text = textOf(part)?.value
    if (text !== undefined && code === '""') return quote(text)
    return `append(${code}, ${text === undefined ? c.expression((part as OutputNode).children[0]!) : quote(text)})`
  }, '""'))
}

/**
 * Emits what a body needs, and gives code for a `Body`. It sees the variables as they are now,
 * whenever it is called, and what it sets stays inside it. `parameters` are read from its argument.
 */
export function bodyFunction (c: TemplateCompiler, at: Position, content: NodeList, parameters: string[] = []): string {
  const text = staticText(content)
  if (text !== undefined) return c.constant(text === '' ? NO_BODY : () => text)
  const { scope, copies, enter } = isolate(c, content, parameters)
  const body = c.functionBody(at, scope, () => {
    for (const name of parameters) {
      const store = scope.locals?.get(name) ?? `frame.variables[${quote(name)}]`
      const variable = c.variable()
      c.line(`let ${variable} = ${store} = args?.[${quote(name)}];`)
      scope.bindings.set(name, variable)
    }
    c.compile(content)
  })
  for (const copy of copies) c.line(copy)
  return `args => {\n${enter}${body.waits ? `return render.settle(${c.location(at)}, ${invoke(body)});` : body.code}\n}`
}

/** Emits statements that run now, but in a scope of their own, as a body does. */
export function isolated (c: TemplateCompiler, content: NodeList): void {
  const { scope, copies, enter } = isolate(c, content, [])
  const code = c.capture(() => c.with({ scope }, () => c.compile(content)))
  const outer = c.scope.hasFrame ? c.hold('frame') : undefined
  for (const copy of copies) c.line(copy)
  c.block(() => c._emit(enter + code))
  if (outer !== undefined) c.line(`frame = ${outer};`)
}

/** Code for the `Slot` of a body. */
export function slotOf (c: TemplateCompiler, at: Position, content: NodeList, parameters: string[] = []): string {
  const text = staticText(content)
  if (text !== undefined) return c.constant(text === '' ? EMPTY_SLOT : new Slot(text))
  return `new Slot(${bodyFunction(c, at, content, parameters)}, ${parameters.length > 0})`
}

/** Code for a frame with all the variables in sight, as they are now. The tag must say that it `usesFrame`. */
export function frameSnapshot (c: TemplateCompiler): string {
  return `snapshot(frame, { ${c.scope.bindingFields()}})`
}

/**
 * Emits a tag that is `run` with what `read` makes of its attributes. Literal attributes are read once, here,
 * so that the checker sees what is wrong with them.
 */
export function simpleTag<T> (
  c: TemplateCompiler, node: HelperNode, read: (attrs: Attributes) => T, run: (render: Render, location: TagLocation, reading: T, body: Body) => string
): void {
  const literal = literalBag(plainAttributes(node))
  const later = (render: Render, location: TagLocation, attrs: Attributes, body: Body): string =>
    withFilledBag(render, location, attrs, filled => run(render, location, read(filled), body))
  const given = literal ? c.constant(c.attempt(node, () => read(literal))) : attributeBag(c, node)
  const body = bodyFunction(c, node, node.body)
  writeCall(c, node, location => `${c.constant(literal ? run : later)}(render, ${location}, ${given}, ${body})`)
}

/** Emits the call of a helper at `node`, so that it counts for the depth and shows in an error's chain. */
export function writeCall (c: TemplateCompiler, node: HelperNode, call: (location: string) => string): void {
  const location = c.location(node, node.name)
  c.line(`${c.at(node)};\nrender.enter(${location});`)
  c.write(call(location))
  c.line('render.leave();')
}

/** A scope cut off from the present one. `copies` run where it is written, and `enter` each time that it starts. */
function isolate (c: TemplateCompiler, content: NodeList, parameters: string[]): { scope: Scope, copies: string[], enter: string } {
  const copies: string[] = []
  const copy = (code: string): string => {
    if (c.stable.has(code)) return code
    const variable = c.variable()
    copies.push(`const ${variable} = ${code};`)
    c.stable.add(variable)
    return variable
  }
  if (c.analysis.needsFrame(content)) {
    const enter = `let frame = topLevel(snapshot(${copy(frameSnapshot(c))}));\nconst context = fork(${copy('fork(context)')});\n`
    return { scope: new Scope(), copies, enter }
  }
  const outer = c.scope
  const copied = new Map<string, string>()
  const outside = (name: string): string => copied.get(name) ?? copied.set(name, copy(outer.read(name))).get(name)!
  return { scope: scopeOfCopies(c, content, outside, parameters), copies, enter: '' }
}

/**
 * A scope of locals that starts with copies of the variables that `outside` gives code for. So a `set`
 * in one of its loops changes the copy for the rest of the scope, as it would in a frame.
 */
export function scopeOfCopies (c: TemplateCompiler, content: NodeList, outside: (name: string) => string, parameters: string[] = []): Scope {
  const assigned = new Set<string>()
  walk(content, node => { if (node.typename === 'Set') for (const { value } of (node as SetNode).targets) assigned.add(value) })
  const scope = new Scope({ locals: localsFor(c, parameters), outside })
  for (const name of assigned) {
    if (typeof name === 'string' && !parameters.includes(name)) scope.addLocal(name, c.variable(), outside(name))
  }
  return scope
}

function literalAttribute (node: AttributeNode): Attribute {
  return attribute(node.name, (node.value as LiteralNode).value, node.written)
}
