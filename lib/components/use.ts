// Compiles one use of a component: which attributes fill its props, and which are left for `attrs`.
import { AttributeList, type Attributes } from '../html/attributes.js'
import {
  attributeBag, attributeCode, isLiteral, literalBag, plainAttributes, writtenOf
} from '../template/compile/attributes.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import { writeCall } from '../template/compile/tags.js'
import type { AttributeNode, HelperNode } from '../template/parse/nodes.js'
import { listNode } from '../template/parse/tree.js'
import type { Component } from './component.js'
import type { Components } from './components.js'
import { compileFills } from './fills.js'
import { missing } from './props.js'

/** An attribute, with the variable that holds its value. A literal has none. */
type Evaluated = [attribute: AttributeNode, value: string]

export function compileUse (c: TemplateCompiler, written: HelperNode, components: Components, name: unknown): void {
  const component = c.attempt(written, () => components.get(name).within(written.styleScope))
  // The body is compiled all the same, for the problems in it.
  if (component === undefined) return void compileFills(c, written)

  const node = { ...written, name: component.tag }
  const self = c.constant(component)
  const attributes = plainAttributes(node)
  if (attributes === undefined || !canBindNow(c, component, attributes)) return compileSpread(c, node, component)

  const { attrs, values } = bindNow(c, node, component, attributes)
  const fills = compileFills(c, node)
  writeCall(c, node, () => `${self}.run(${['render', attrs, fills, ...values].join(', ')})`)
}

/**
 * For a tag with a spread or a condition among its attributes. Mostly the props are written out before those, which
 * only bring attributes for `attrs`. That is checked as it runs, and then no bag need be taken apart.
 */
function compileSpread (c: TemplateCompiler, node: HelperNode, component: Component): void {
  const self = c.constant(component)
  const location = c.location(node, node.name)
  const leading = leadingProps(c, node, component)
  if (leading === undefined) return compileWithBag(c, node, `${self}.call`, location)

  const evaluated = leading.map((attribute): Evaluated => [attribute, evaluate(c, attribute)])
  const others = attributeBag(c, { ...node, attributes: listNode(node.attributes.children.slice(leading.length)) })
  const fills = compileFills(c, node)

  c.line(`if (${self}.hasPropIn(${others}))`)
  c.block(() => {
    c.line(`${c.at(node)};`)
    c.write(`${self}.call(render, ${location}, ${c.constant(joined)}(${bagOf(c, evaluated)}, ${others}), ${fills})`)
  })

  c.line('else')
  c.block(() => {
    c.line(`${c.at(node)};`)
    const values = component.props.map((_, position) => {
      const given = evaluated.find(([{ name }]) => component.positionsOf(name.toLowerCase()).includes(position))
      return given === undefined ? 'undefined' : propValue(c, component, position, given)
    })
    writeCall(c, node, () => `${self}.run(${['render', others, fills, ...values].join(', ')})`)
  })
}

/** The attributes at the start of a tag that fill props. Undefined unless those are all that the component needs. */
function leadingProps (c: TemplateCompiler, node: HelperNode, component: Component): AttributeNode[] | undefined {
  const leading: AttributeNode[] = []
  const filled: number[] = []

  for (const child of component.declared ? node.attributes.children : []) {
    const positions = child.typename === 'Attribute' ? component.positionsOf(child.name.toLowerCase()) : []
    if (child.typename !== 'Attribute' || positions.length === 0) break

    leading.push(child)
    filled.push(...positions)
  }

  const lacksOne = component.props.some(({ required }, position) => required && !filled.includes(position))
  const isRepeated = new Set(filled).size < filled.length
  return lacksOne || isRepeated || !canBindNow(c, component, leading) ? undefined : leading
}

function joined (first: Attributes, second: Attributes): Attributes {
  const list = new AttributeList()
  list.spread(first)
  list.spread(second)
  return list.toBag()
}

/** Emits the evaluation of an attribute, and gives the variable for its value. A literal has none. */
function evaluate (c: TemplateCompiler, attribute: AttributeNode): string {
  const { value } = attribute
  return isLiteral(attribute) ? '' : c.hold(`(${c.at(attribute)}, ${c.expression(value)})`)
}

/** `run` is code for a function that takes the attributes as one bag. */
export function compileWithBag (c: TemplateCompiler, node: HelperNode, run: string, location: string): void {
  const attrs = attributeBag(c, node)
  const fills = compileFills(c, node)
  c.line(`${c.at(node)};`)
  c.write(`${run}(render, ${location}, ${attrs}, ${fills})`)
}

/** Not if a name stands twice, nor if a prop must read text that may still lack its async parts. */
function canBindNow (c: TemplateCompiler, component: Component, attributes: AttributeNode[]): boolean {
  const keys = new Set(attributes.map(({ name }) => name.toLowerCase()))
  if (keys.size < attributes.length) return false

  return !attributes.some(attribute => {
    const types = component.positionsOf(attribute.name.toLowerCase()).map(position => component.props[position]!.type)
    const readsText = types.some(({ literals, names }) => {
      if (names.includes('any') || names.includes('string')) return false
      return attribute.written || literals.length > 0
    })
    return readsText && c.flow.mayBeLate(attribute.value)
  })
}

/** With the names of all attributes known, each value goes straight to its parameter. */
function bindNow (
  c: TemplateCompiler,
  node: HelperNode,
  component: Component,
  attributes: AttributeNode[]
): { attrs: string, values: string[] } {
  const values = new Map<number, string>()
  const rest: Evaluated[] = []

  for (const attribute of attributes) {
    const positions = component.positionsOf(attribute.name.toLowerCase())
    const value = evaluate(c, attribute)

    if (positions.length === 0 || !component.declared) rest.push([attribute, value])
    for (const position of positions) values.set(position, propValue(c, component, position, [attribute, value]))
  }

  for (const [position, prop] of component.props.entries()) {
    if (!prop.required || values.has(position)) continue
    c.report(node, missing(component.tag, prop, rest.map(([{ name }]) => name)))
  }

  return { attrs: bagOf(c, rest), values: component.props.map((_, position) => values.get(position) ?? 'undefined') }
}

/** Emits the checks of one prop, and gives code for its value. */
function propValue (c: TemplateCompiler, component: Component, position: number, evaluated: Evaluated): string {
  const [attribute, value] = evaluated
  const { written } = attribute
  const writtenCode = writtenOf(attribute)
  if (isLiteral(attribute)) return c.constant(c.attempt(attribute, () => component.acceptLiteral(position, attribute)))

  const self = c.constant(component)
  const { type, required } = component.props[position]!
  const needsNoCheck = type.names.includes('any') || (written ? type.names.includes('string') : c.engine.production)
  const accepted = needsNoCheck ? value : c.hold(`${self}.accept(${position}, ${value}, ${writtenCode})`)

  if (required && !written) c.line(`if (${value} === undefined) ${self}.refuse(${position});`)
  return accepted
}

function bagOf (c: TemplateCompiler, attributes: Evaluated[]): string {
  const literal = literalBag(attributes.map(([attribute]) => attribute))
  if (literal !== undefined) return c.constant(literal)

  const list = attributes.map(([attribute, value]) => attributeCode(c, attribute, value))
  return `new Attributes([${list.join(', ')}])`
}
