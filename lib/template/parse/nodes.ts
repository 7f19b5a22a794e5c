// The nodes that helper tags add to Nunjucks's syntax tree, and ways to walk the tree.
import type { Tag } from '../compile/registry.js'
import { stock, type Node, type NodeList, type OutputNode, type TextNode } from './nunjucks.js'

export type Position = Pick<Node, 'lineno' | 'colno'>

/** A helper tag, written as an element or as a block tag. */
export interface HelperNode extends Node {
  /** The element's name, in lower case. */
  name: string
  tag: Tag
  /** Attributes and spreads, and `if` and `for` around them. */
  attributes: NodeList
  body: NodeList
}

export interface AttributeNode extends Node {
  name: string
  value: Node
  /** The value is text, not exactly one expression. */
  written: boolean
}

export interface SpreadNode extends Node { value: Node }

/** An attribute value that mixes text with expressions or statements. */
export interface InterpolationNode extends Node { body: NodeList }

const FIELDS = {
  Helper: ['attributes', 'body'],
  Attribute: ['value'],
  Spread: ['value'],
  Interpolation: ['body']
}

function create<T extends Node> (typename: keyof typeof FIELDS, at: Position, values: Omit<T, keyof Node>): T {
  return { typename, fields: FIELDS[typename], lineno: at.lineno, colno: at.colno, ...values } as T
}

export function helperNode (at: Position, name: string, tag: Tag, attributes: Node[], body: Node[]): HelperNode {
  return create<HelperNode>('Helper', at, { name, tag, attributes: listNode(attributes), body: listNode(body) })
}

export function attributeNode (at: Position, name: string, value: Node, written: boolean): AttributeNode {
  return create<AttributeNode>('Attribute', at, { name, value, written })
}

export function spreadNode (at: Position, value: Node): SpreadNode {
  return create<SpreadNode>('Spread', at, { value })
}

export function interpolationNode (at: Position, body: Node[]): InterpolationNode {
  return create<InterpolationNode>('Interpolation', at, { body: listNode(body) })
}

export function listNode (children: Node[]): NodeList {
  return new stock.nodes.NodeList!(0, 0, children) as NodeList
}

export function literalNode (at: Position, value: unknown): Node {
  return new stock.nodes.Literal!(at.lineno, at.colno, value)
}

/** A statement that prints `text`. */
export function textOutput (at: Position, text: string, verbatim = false): OutputNode {
  const data = Object.assign(new stock.nodes.TemplateData!(at.lineno, at.colno, text), { verbatim })
  return new stock.nodes.Output!(at.lineno, at.colno, [data]) as OutputNode
}

/** The text node of a statement that only prints text. */
export function textOf (node: Node | undefined): TextNode | undefined {
  if (node?.typename !== 'Output') return undefined
  const { children } = node as OutputNode
  return children.length === 1 && children[0]!.typename === 'TemplateData' ? children[0] as TextNode : undefined
}

/** What a list prints, if it is nothing but text. */
export function staticText (list: NodeList): string | undefined {
  const texts = list.children.map(textOf)
  return texts.every(text => text !== undefined) ? texts.map(text => text.value).join('') : undefined
}

export function isHelper (node: Node): node is HelperNode {
  return node.typename === 'Helper'
}

export function isLoop (node: Node): boolean {
  return node.typename === 'For' || node.typename === 'AsyncEach' || node.typename === 'AsyncAll'
}

export function isIf (node: Node): boolean {
  return node.typename === 'If' || node.typename === 'IfAsync'
}

/** Nunjucks leaves these out of a node's `fields`, so its own walkers miss them. */
const UNLISTED: Record<string, string[] | undefined> = {
  Set: ['targets', 'value', 'body'],
  CallExtension: ['args', 'contentArgs'],
  CallExtensionAsync: ['args', 'contentArgs']
}

const LEAVES = new Set(['TemplateData', 'Symbol', 'Literal'])

/** The nodes directly below `node`, in the order of its fields. */
export function childrenOf (node: Node): Node[] {
  if ('children' in node) return (node as NodeList).children
  const { typename } = node
  const children: Node[] = []
  if (LEAVES.has(typename)) return children
  for (const field of UNLISTED[typename] ?? node.fields ?? []) {
    const value = (node as unknown as Record<string, unknown>)[field]
    if (Array.isArray(value)) children.push(...value.filter(isNode))
    else if (isNode(value)) children.push(value)
  }
  return children
}

/** Visits `node` and all below it. A visitor that returns `false` keeps the walk out of that node. */
export function walk (node: Node, visit: (node: Node) => boolean | undefined | void): void {
  if (visit(node) === false) return
  for (const child of childrenOf(node)) walk(child, visit)
}

function isNode (value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'typename' in value
}
