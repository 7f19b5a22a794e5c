// Emits the attributes of a helper tag.
import { attribute, type Attribute } from '../../html/attribute.js'
import { AttributeList, type Attributes } from '../../html/attributes.js'
import type { AttributeNode, HelperNode, InterpolationNode, LiteralNode, SpreadNode } from '../parse/nodes.js'
import { textOf } from '../parse/tree.js'
import type { TemplateCompiler } from './compiler.js'
import { captured } from './expressions.js'
import { quote } from './scope.js'

export type LiteralAttribute = AttributeNode & { value: LiteralNode }

/** JavaScript's parser recurses on each. */
const MAX_NESTED_CALLS = 50

/** A helper's attributes, if it has no spread, `if` or `for` among them. */
export function plainAttributes ({ attributes: { children } }: HelperNode): AttributeNode[] | undefined {
  return children.every(node => node.typename === 'Attribute') ? children : undefined
}

export function isLiteral (node: AttributeNode): node is LiteralAttribute {
  return node.value.typename === 'Literal' && !(node.value.value instanceof RegExp)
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

  const [only, another] = node.attributes.children
  if (only?.typename === 'Spread' && another === undefined) {
    return c.hold(`(${c.at(only)}, toAttributes(${c.expression(only.value)}))`)
  }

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
  const { name } = node
  const written = writtenOf(node)
  return isLiteral(node) ? c.constant(literalAttribute(node)) : namedCode(c, name, value, written)
}

/** The same, given its name and code for `written`. */
export function namedCode (c: TemplateCompiler, name: string, value: string, written: string): string {
  const { key, spelling } = attribute(name, undefined)
  const fields = `name: ${quote(name)}, key: ${quote(key)}, value: ${value}, written: ${written}`
  return `{ ${fields}, spelling: ${c.constant(spelling)} }`
}

/** Code for `Attribute.written`. */
export function writtenOf ({ written, value }: AttributeNode): string {
  return value.typename === 'Interpolation' ? '"mixed"' : String(written)
}

export function addAttribute (c: TemplateCompiler, node: AttributeNode): void {
  c.line(`${c.at(node)};`)
  c.line(`attributes.add(${attributeCode(c, node, c.expression(node.value))});`)
}

export function spread (c: TemplateCompiler, node: SpreadNode): void {
  c.line(`${c.at(node)};`)
  c.line(`attributes.spread(${c.expression(node.value)});`)
}

/** A value such as `"Hi {{ name }}"`. */
export function interpolation (c: TemplateCompiler, node: InterpolationNode): void {
  const parts = node.body.children
  const needsFunction = parts.length > MAX_NESTED_CALLS || c.options.throwOnUndefined || c.analysis.needsFrame(node)
  if (needsFunction || !parts.every(part => part.typename === 'Output')) return c._emit(captured(c, node, true))

  let code = '""'
  for (const [index, part] of parts.entries()) {
    const text = textOf(part)?.value
    if (text === undefined) code = `append(${code}, ${c.expression(part.children[0]!)})`
    else code = index === 0 ? quote(text) : `append(${code}, ${quote(text)})`
  }
  c._emit(code)
}

function literalAttribute ({ name, value, written }: LiteralAttribute): Attribute {
  return attribute(name, value.value, written)
}
