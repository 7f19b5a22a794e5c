// Reads the attributes of a helper's start tag, which Nunjucks's expressions and statements may interrupt.
import { decodeHTMLAttribute } from 'entities/decode'
import { isAttributeName } from '../../html/attribute.js'
import { fault } from '../../support/errors.js'
import { Cursor } from './cursor.js'
import {
  attributeNode, interpolationNode, isIf, isLoop, listNode, literalNode, spreadNode, staticText, textOf, walk,
  type Position
} from './nodes.js'
import type { IfNode, Node, NodeList, OutputNode, TextNode } from './nunjucks.js'

export interface StartTag {
  attributes: Node[]
  selfClosing: boolean
}

const COMPUTED_NAME = 'Write the name out, or spread a dict: {{ attrs }}.'

/** Reads from just after the tag's name to just after its `>`. */
export function readStartTag (cursor: Cursor, name: string, at: Position): StartTag {
  if (cursor.touchesExpression()) {
    const fix = 'Put a space before the expression; to pick a component at run time, use `is`.'
    throw cursor.source.errorAt(at, fault('FST_TH_SYNTAX', `The name of <${name}…> cannot be computed.`, fix))
  }
  return new StartTagReader(cursor, name, at).read()
}

/** Moves past a start tag that does not parse. It could have any attributes, and so counts as one spread. */
export function skipStartTag (cursor: Cursor, at: Position): StartTag {
  let end: string | undefined
  while (cursor.node !== undefined && (end = cursor.match(/\/>|(?<!=)>|(?=<)/g)?.[0]) === undefined) cursor.nextNode()
  return { attributes: [spreadNode(at, literalNode(at, null))], selfClosing: end === '/>' }
}

class StartTagReader {
  constructor (private readonly cursor: Cursor, private readonly name: string, private readonly at: Position) {}

  read (): StartTag {
    const attributes = this.#attributes()
    const end = this.cursor.match(/\/?>/y)
    if (end === null) throw this.#unfinished()
    return { attributes, selfClosing: end[0] === '/>' }
  }

  /** Reads up to the tag's end, or the end of the list. */
  #attributes (): Node[] {
    const { cursor } = this
    const attributes: Node[] = []
    for (cursor.skipSpace(); cursor.node !== undefined && !cursor.match(/(?=\/?>)/y); cursor.skipSpace()) {
      attributes.push(cursor.text === undefined ? this.#statement(cursor.node) : this.#attribute())
    }
    return attributes
  }

  #statement (node: Node): Node {
    this.cursor.nextNode()
    if (node.typename === 'Output') {
      if (this.cursor.match(/[^\s/>]/y)) throw this.#wrong(node, 'An attribute name cannot be computed.', COMPUTED_NAME)
      return spreadNode(node, (node as OutputNode).children[0]!)
    }
    if (!isIf(node) && !isLoop(node)) {
      throw this.#wrong(node, 'Only `if` and `for` can stand between attributes.', 'Move this statement out of the tag.')
    }
    this.#branches(node as IfNode)
    return node
  }

  #branches ({ body, else_: otherwise }: IfNode): void {
    for (const branch of [body, otherwise]) {
      if (branch === null) continue
      if (isIf(branch)) {
        this.#branches(branch as IfNode)
        continue
      }
      const list = branch as NodeList
      const inner = new Cursor(list.children, this.cursor.source)
      list.children = new StartTagReader(inner, this.name, this.at).#attributes()
      if (inner.node !== undefined) throw this.#wrong(inner.position(), 'The tag ends inside a statement.', 'End the statement before the `>`.')
    }
  }

  #attribute (): Node {
    const { cursor } = this
    const at = cursor.position()
    const name = cursor.match(/[^][^\s=/>]*/y)![0]
    if (name.includes('<')) throw this.#unfinished()
    if (!isAttributeName(name)) throw this.#wrong(at, `\`${name}\` is not an attribute.`, 'Check the quotes and the `=` around it.')
    if (cursor.touchesExpression()) throw this.#wrong(at, 'An attribute name cannot be computed.', COMPUTED_NAME)
    cursor.skipSpace()
    if (!cursor.match(/=/y)) return attributeNode(at, name, literalNode(at, true), true)
    cursor.skipSpace()
    const quote = cursor.match(/["']/y)?.[0]
    const parts = quote === undefined ? this.#unquoted() : this.#quoted(quote, name, at)
    if (quote === undefined && parts.length === 0) throw this.#wrong(at, `\`${name}=\` has no value.`, 'Give it one, or remove the `=`.')
    return valueOf(at, name, parts)
  }

  #quoted (quote: string, name: string, at: Position): Node[] {
    const { cursor } = this
    const start = cursor.mark()
    const closing = quote === '"' ? /"/g : /'/g
    while (cursor.verbatim || !cursor.match(closing)) {
      if (cursor.node === undefined) throw this.#wrong(at, `The value of \`${name}\` has no closing quote.`, `Add the ${quote}.`)
      cursor.nextNode()
    }
    return cursor.slice(start, { index: cursor.index, offset: cursor.offset - 1 })
  }

  #unquoted (): Node[] {
    const { cursor } = this
    const start = cursor.mark()
    while (cursor.node !== undefined && !cursor.match(/(?=\s|\/?>)/g)) {
      // A statement after the value's start belongs to the next attribute.
      if (cursor.node.typename !== 'Output' && cursor.index > start.index) break
      cursor.nextNode()
    }
    return cursor.slice(start, cursor.mark())
  }

  #unfinished (): Error {
    const error = fault('FST_TH_UNCLOSED_TAG', `The start tag <${this.name} has no \`>\`.`, 'End it with `>` or `/>`, and check its quotes.')
    return this.cursor.source.errorAt(this.at, error)
  }

  #wrong (at: Position, problem: string, fix: string): Error {
    return this.cursor.source.errorAt(at, fault('FST_TH_SYNTAX', `<${this.name}> does not parse. ${problem}`, fix))
  }
}

function valueOf (at: Position, name: string, found: Node[]): Node {
  const parts = found.filter(part => textOf(part)?.value !== '')
  const list = listNode(parts)
  walk(list, node => {
    if (node.typename === 'TemplateData') (node as TextNode).value = decodeHTMLAttribute((node as TextNode).value)
    // Text in a `set`, `filter` or `call` block is markup, and stays so.
    return node.typename !== 'Capture' && node.typename !== 'Caller'
  })
  const text = staticText(list)
  if (text !== undefined) return attributeNode(at, name, literalNode(at, text), true)
  if (parts.length === 1 && parts[0]!.typename === 'Output') return attributeNode(at, name, (parts[0] as OutputNode).children[0]!, false)
  return attributeNode(at, name, interpolationNode(at, parts), true)
}
