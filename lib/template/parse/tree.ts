// Makes nodes of the syntax tree, tells them apart, and walks them.
import type {
  AttributeNode, ForNode, FromImportNode, HelperNode, IfNode, InterpolationNode, LiteralNode, Node, NodeList,
  OutputNode, Position, SetNode, SpreadNode, TagSyntax, TextNode
} from './nodes.js'
import { stock } from './nunjucks.js'

const HELPER_FIELDS = ['attributes', 'body']
const VALUE_FIELDS = ['value']
const BODY_FIELDS = ['body']

export function helperNode (at: Position, name: string, tag: TagSyntax, attributes: Node[], body: Node[]): HelperNode {
  const lists = { attributes: listNode(attributes), body: listNode(body) }
  return { typename: 'Helper', fields: HELPER_FIELDS, lineno: at.lineno, colno: at.colno, name, tag, ...lists }
}

export function attributeNode (at: Position, name: string, value: Node, written: boolean): AttributeNode {
  return { typename: 'Attribute', fields: VALUE_FIELDS, lineno: at.lineno, colno: at.colno, name, value, written }
}

export function spreadNode (at: Position, value: Node): SpreadNode {
  return { typename: 'Spread', fields: VALUE_FIELDS, lineno: at.lineno, colno: at.colno, value }
}

export function interpolationNode (at: Position, body: Node[]): InterpolationNode {
  return { typename: 'Interpolation', fields: BODY_FIELDS, lineno: at.lineno, colno: at.colno, body: listNode(body) }
}

export function listNode (children: Node[]): NodeList {
  return new stock.nodes.NodeList(0, 0, children)
}

export function literalNode (at: Position, value: unknown): LiteralNode {
  return new stock.nodes.Literal(at.lineno, at.colno, value)
}

/** A statement that prints `text`. */
export function textOutput (at: Position, text: string, verbatim = false): OutputNode {
  const data = new stock.nodes.TemplateData(at.lineno, at.colno, text)
  data.verbatim = verbatim
  return new stock.nodes.Output(at.lineno, at.colno, [data])
}

/** A node of the same kind, with some members changed. */
export function copyNode<Kind extends Node> (node: Kind, changes: Partial<Kind>): Kind {
  return Object.assign(Object.create(Object.getPrototypeOf(node)), node, changes)
}

/** The text node of a statement that only prints text. */
export function textOf (node: Node | undefined): TextNode | undefined {
  if (node?.typename !== 'Output' || node.children.length !== 1) return undefined
  const [child] = node.children
  return child?.typename === 'TemplateData' ? child : undefined
}

/** What a list prints, if it is nothing but text. */
export function staticText (list: NodeList): string | undefined {
  let text = ''
  for (const child of list.children) {
    const data = textOf(child)
    if (data === undefined) return undefined
    text += data.value
  }
  return text
}

/** The value of a string that is written out. */
export function stringOf (node: Node | null | undefined): string | undefined {
  return node?.typename === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}

export function isHelper (node: Node): node is HelperNode {
  return node.typename === 'Helper'
}

export function isLoop (node: Node): node is ForNode {
  return node.typename === 'For' || node.typename === 'AsyncEach' || node.typename === 'AsyncAll'
}

export function isIf (node: Node): node is IfNode {
  return node.typename === 'If' || node.typename === 'IfAsync'
}

export function isName (node: Node, name: string): boolean {
  return node.typename === 'Symbol' && node.value === name
}

/** Whether a statement gives a name a value, and prints nothing. */
export function isDefinition ({ typename }: Node): boolean {
  return typename === 'Set' || typename === 'Macro' || typename === 'Import' || typename === 'FromImport'
}

/** The bodies of an `if` or a loop, those of `elif` and `else` too. */
export function branchesOf ({ body, else_: otherwise }: IfNode | ForNode): NodeList[] {
  if (otherwise === null) return [body]
  return isIf(otherwise) ? [body, ...branchesOf(otherwise)] : [body, otherwise]
}

/** The names that a `set` assigns. Nunjucks takes `set a.b = 1` too, and does nothing that a template can see. */
export function setNames ({ targets }: SetNode): string[] {
  const names = targets.map(target => 'value' in target ? target.value : undefined)
  return names.filter(name => typeof name === 'string')
}

export function loopNames ({ name }: ForNode): string[] {
  return name.typename === 'Array' ? name.children.map(({ value }) => value) : [name.value]
}

/** Each name that `{% from %}` imports, with the name that it gets. */
export function importNames ({ names }: FromImportNode): Array<[name: string, alias: string]> {
  const nameOf = (node: Node): string => String('value' in node && node.value)
  return names.children.map(node => {
    return node.typename === 'Pair' ? [nameOf(node.key), nameOf(node.value)] : [nameOf(node), nameOf(node)]
  })
}

/** Nunjucks leaves these out of a node's `fields`, so its own walkers miss them. */
const UNLISTED_FIELDS: Record<string, string[] | undefined> = {
  Set: ['targets', 'value', 'body'],
  CallExtension: ['args', 'contentArgs'],
  CallExtensionAsync: ['args', 'contentArgs']
}

const LEAVES = new Set(['TemplateData', 'Symbol', 'Literal'])

/** The names of the members of a node that may hold other nodes. */
export function fieldsOf (node: Node): string[] {
  return UNLISTED_FIELDS[node.typename] ?? node.fields ?? []
}

/** The nodes directly below `node`, in the order of its fields. */
export function childrenOf (node: Node): Node[] {
  if ('children' in node) return node.children

  const children: Node[] = []
  if (LEAVES.has(node.typename)) return children

  for (const field of fieldsOf(node)) {
    const value: unknown = Reflect.get(node, field)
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

/** The first node, from `node` down, that passes the test. */
export function findNode (node: Node, test: (node: Node) => boolean): Node | undefined {
  if (test(node)) return node
  for (const child of childrenOf(node)) {
    const found = findNode(child, test)
    if (found !== undefined) return found
  }
  return undefined
}

export function isNode (value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'typename' in value
}
