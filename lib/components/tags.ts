// Compiles the tags that use a component: `<x-panel>`, `<x-component is="…">` and `{% component %}`.
import type { Attributes } from '../html/attributes.js'
import type { TemplateCompiler } from '../template/compile/compiler.js'
import {
  attributeBag, attributeCode, isLiteral, literalBag, plainAttributes, writeCall, writtenOf
} from '../template/compile/helpers.js'
import type { Tag } from '../template/compile/registry.js'
import { listNode, type AttributeNode, type HelperNode } from '../template/parse/nodes.js'
import type { LiteralNode } from '../template/parse/nunjucks.js'
import type { TagLocation } from '../template/parse/source.js'
import type { Render } from '../template/render/render.js'
import type { Slot } from '../template/render/slot.js'
import type { Component } from './component.js'
import type { Components } from './components.js'
import { compileFills } from './fills.js'
import { missing } from './props.js'

export function namedTag (components: Components): Tag {
  return { compile: (c, node) => compileUse(c, node, components, node.name.slice(components.prefix.length)) }
}

export function pickedTag (components: Components): Tag {
  const pick = (render: Render, location: TagLocation, attrs: Attributes, slot: Slot, slots: object): string =>
    components.render(render, location, attrs.get('is'), attrs.without('is'), slot, slots)
  return {
    description: 'Renders the component that `is` names, with the other attributes and the body.',
    attributes: { is: 'The name of the component, without the prefix.' },
    firstArgument: 'is',
    compile (c, node) {
      const known = literalPick(node)
      if (known !== undefined) return compileUse(c, known.node, components, known.name)
      const attrs = attributeBag(c, node)
      const fills = compileFills(c, node)
      c.line(`${c.at(node)};`)
      c.write(`${c.constant(pick)}(render, ${c.location(node)}, ${attrs}, ${fills})`)
    }
  }
}

/** For a tag whose `is` is written out: that name, and the tag without it. */
export function literalPick (node: HelperNode): { name: unknown, node: HelperNode } | undefined {
  const named = node.attributes.children.filter(child => child.typename === 'Attribute' && (child as AttributeNode).name.toLowerCase() === 'is')
  const [is] = named as AttributeNode[]
  if (named.length !== 1 || !isLiteral(is!)) return undefined
  return { name: (is!.value as LiteralNode).value, node: { ...node, attributes: listNode(node.attributes.children.filter(child => child !== is)) } }
}

function compileUse (c: TemplateCompiler, written: HelperNode, components: Components, name: unknown): void {
  const component = c.attempt(written, () => components.get(name))
  // The body is compiled all the same, for the problems in it.
  if (component === undefined) return void compileFills(c, written)
  const node = { ...written, name: component.tag }
  const attributes = plainAttributes(node)
  if (attributes !== undefined && new Set(attributes.map(({ name }) => name.toLowerCase())).size === attributes.length) {
    const { attrs, values } = bindNow(c, node, component, attributes)
    const fills = compileFills(c, node)
    writeCall(c, node, () => `${c.constant(component)}.run(${['render', attrs, fills, ...values].join(', ')})`)
  } else {
    const attrs = attributeBag(c, node)
    const fills = compileFills(c, node)
    c.line(`${c.at(node)};`)
    c.write(`${c.constant(component)}.call(render, ${c.location(node, node.name)}, ${attrs}, ${fills})`)
  }
}

/** With the names of all attributes known, each value goes straight to its parameter. */
function bindNow (c: TemplateCompiler, node: HelperNode, component: Component, attributes: AttributeNode[]): { attrs: string, values: string[] } {
  const self = c.constant(component)
  const values = component.props.map((): string | undefined => undefined)
  const rest: Array<[AttributeNode, string]> = []
  for (const attribute of attributes) {
    const positions = component.positionsOf(attribute.name.toLowerCase())
    const value = isLiteral(attribute) ? '' : c.hold(`(${c.at(attribute)}, ${c.expression(attribute.value)})`)
    if (positions.length === 0 || !component.declared) rest.push([attribute, value])
    for (const position of positions) {
      const { type, required } = component.props[position]!
      if (isLiteral(attribute)) {
        values[position] = c.constant(c.attempt(attribute, () => component.acceptLiteral(position, attribute)))
        continue
      }
      const staysText = type.names.includes('any') || (attribute.written && type.names.includes('string'))
      const unchecked = staysText || (!attribute.written && c.engine.production)
      values[position] = unchecked ? value : c.hold(`${self}.accept(${position}, ${value}, ${writtenOf(attribute)})`)
      if (required && !attribute.written) c.line(`if (${value} === undefined) ${self}.refuse(${position});`)
    }
  }
  for (const [position, prop] of component.props.entries()) {
    if (prop.required && values[position] === undefined) c.report(node, missing(component.tag, prop, rest.map(([{ name }]) => name)))
  }
  const literal = literalBag(rest.map(([attribute]) => attribute))
  const attrs = literal ? c.constant(literal) : `new Attributes([${rest.map(([attribute, value]) => attributeCode(c, attribute, value)).join(', ')}])`
  return { attrs, values: values.map(value => value ?? 'undefined') }
}
