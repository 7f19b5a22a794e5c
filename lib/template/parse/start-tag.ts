// Reads the attributes of a helper's start tag, which Nunjucks's expressions and statements may interrupt.
import { decodeHTMLAttribute } from 'entities/decode'
import { isAttributeName } from '../../html/attribute.js'
import { fault } from '../../support/errors.js'
import { Cursor } from './cursor.js'
import type { AttributeNode, Node, NodeList, Position } from './nodes.js'
import {
  attributeNode, branchesOf, interpolationNode, isIf, isLoop, listNode, literalNode, spreadNode, staticText, textOf,
  walk
} from './tree.js'

export interface StartTag {
  attributes: Node[]
  selfClosing: boolean
}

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
  const attributes = [spreadNode(at, literalNode(at, null))]
  while (cursor.node !== undefined) {
    const end = cursor.match(/\/>|(?<!=)>|(?=<)/g)
    if (end !== undefined) return { attributes, selfClosing: end === '/>' }
    cursor.nextNode()
  }
  return { attributes, selfClosing: false }
}

class StartTagReader {
  constructor (private readonly cursor: Cursor, private readonly name: string, private readonly at: Position) {}

  read (): StartTag {
    const attributes = this.#attributes()
    const end = this.cursor.match(/\/?>/y)
    if (end === undefined) throw this.#unfinished()
    return { attributes, selfClosing: end === '/>' }
  }

  /** Reads up to the tag's end, or the end of the list. */
  #attributes (): Node[] {
    const { cursor } = this
    const attributes: Node[] = []

    cursor.skipSpace()
    while (cursor.node !== undefined && !cursor.skip(/(?=\/?>)/y)) {
      attributes.push(cursor.text === undefined ? this.#statement(cursor.node) : this.#attribute())
      cursor.skipSpace()
    }
    return attributes
  }

  /** A spread, or an `if` or `for` around more attributes. */
  #statement (node: Node): Node {
    this.cursor.nextNode()

    if (node.typename === 'Output') {
      if (this.cursor.skip(/[^\s/>]/y)) throw this.#computedName(node)
      return spreadNode(node, node.children[0]!)
    }

    if (!isIf(node) && !isLoop(node)) {
      const problem = 'Only `if` and `for` can stand between attributes.'
      throw this.#wrong(node, problem, 'Move this statement out of the tag.')
    }
    for (const branch of branchesOf(node)) this.#branch(branch)
    return node
  }

  #branch (list: NodeList): void {
    const cursor = new Cursor(list.children, this.cursor.source)
    list.children = new StartTagReader(cursor, this.name, this.at).#attributes()
    if (cursor.node !== undefined) {
      throw this.#wrong(cursor.position(), 'The tag ends inside a statement.', 'End the statement before the `>`.')
    }
  }

  #attribute (): AttributeNode {
    const { cursor } = this
    const at = cursor.position()
    const name = this.#attributeName(at)
    const nameEnd = cursor.position()

    cursor.skipSpace()
    if (!cursor.skip(/=/y)) return { ...attributeNode(at, name, literalNode(at, true), true), end: nameEnd }

    cursor.skipSpace()
    const quote = cursor.match(/["']/y)
    const parts = quote === undefined ? this.#unquoted(name, at) : this.#quoted(quote, name, at)
    return { ...withValue(at, name, parts), end: cursor.position() }
  }

  #attributeName (at: Position): string {
    const name = this.cursor.match(/[^][^\s=/>]*/y) ?? ''
    if (name.includes('<')) throw this.#unfinished()
    if (!isAttributeName(name)) {
      throw this.#wrong(at, `\`${name}\` is not an attribute.`, 'Check the quotes and the `=` around it.')
    }
    if (this.cursor.touchesExpression()) throw this.#computedName(at)
    return name
  }

  #quoted (quote: string, name: string, at: Position): Node[] {
    const { cursor } = this
    const start = cursor.bookmark()
    const closingQuote = quote === '"' ? /"/g : /'/g

    while (cursor.verbatim || !cursor.skip(closingQuote)) {
      if (cursor.node === undefined) {
        throw this.#wrong(at, `The value of \`${name}\` has no closing quote.`, `Add the ${quote}.`)
      }
      cursor.nextNode()
    }
    return cursor.slice(start, { index: cursor.index, offset: cursor.offset - 1 })
  }

  #unquoted (name: string, at: Position): Node[] {
    const { cursor } = this
    const start = cursor.bookmark()

    while (cursor.node !== undefined && !cursor.skip(/(?=\s|\/?>)/g)) {
      // A statement after the value's start belongs to the next attribute.
      if (cursor.node.typename !== 'Output' && cursor.index > start.index) break
      cursor.nextNode()
    }

    const parts = cursor.slice(start, cursor.bookmark())
    if (parts.length === 0) throw this.#wrong(at, `\`${name}=\` has no value.`, 'Give it one, or remove the `=`.')
    return parts
  }

  #unfinished (): Error {
    const problem = `The start tag <${this.name} has no \`>\`.`
    const error = fault('FST_TH_UNCLOSED_TAG', problem, 'End it with `>` or `/>`, and check its quotes.')
    return this.cursor.source.errorAt(this.at, error)
  }

  #computedName (at: Position): Error {
    const fix = 'Write the name out, or spread a dict: {{ attrs }}.'
    return this.#wrong(at, 'An attribute name cannot be computed.', fix)
  }

  #wrong (at: Position, problem: string, fix: string): Error {
    return this.cursor.source.errorAt(at, fault('FST_TH_SYNTAX', `<${this.name}> does not parse. ${problem}`, fix))
  }
}

/** An attribute whose value is text, exactly one expression, or a mix. */
function withValue (at: Position, name: string, found: Node[]): AttributeNode {
  const parts = found.filter(part => textOf(part)?.value !== '')
  const list = listNode(parts)
  decodeEntities(list)

  const text = staticText(list)
  if (text !== undefined) return attributeNode(at, name, literalNode(at, text), true)

  const [only] = parts
  if (parts.length === 1 && only?.typename === 'Output') return attributeNode(at, name, only.children[0]!, false)

  return attributeNode(at, name, interpolationNode(at, parts), true)
}

function decodeEntities (value: NodeList): void {
  walk(value, node => {
    if (node.typename === 'TemplateData') node.value = decodeHTMLAttribute(node.value)
    // Text in a `set`, `filter` or `call` block is markup, and stays so.
    return node.typename !== 'Capture' && node.typename !== 'Caller'
  })
}
