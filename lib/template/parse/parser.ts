// Nunjucks's own parser, which here also reads each helper as a block tag.
import { fault, isFault, messageOf, type TagHelpersError } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { Registry, Tag } from '../compile/registry.js'
import { attributeNode, helperNode, literalNode, spreadNode, type Position } from './nodes.js'
import {
  stock, type EnvironmentOptions, type Extension, type LiteralNode, type Node, type NodeList, type TextNode,
  type Token
} from './nunjucks.js'
import { scan } from './scanner.js'
import type { Source } from './source.js'

/** Nunjucks's statements that have a body, with the tag that ends each. */
export const END_TAGS = new Map(Object.entries({
  if: 'endif',
  ifAsync: 'endif',
  for: 'endfor',
  asyncEach: 'endeach',
  asyncAll: 'endall',
  block: 'endblock',
  set: 'endset',
  macro: 'endmacro',
  call: 'endcall',
  filter: 'endfilter',
  switch: 'endswitch',
  raw: 'endraw',
  verbatim: 'endverbatim'
}))
const STATEMENTS = new Set([...END_TAGS.keys(), 'extends', 'include', 'import', 'from'])

/** Gives the syntax tree of a template, with its helper tags found. */
export function parse (source: Source, options: EnvironmentOptions, extensions: Extension[], registry: Registry): NodeList {
  const parser = new TemplateParser(source, options, extensions, registry)
  let root: NodeList
  try {
    root = parser.parseAsRoot()
  } catch (error) {
    throw parser.explain(error)
  }
  scan(root, source, registry)
  return root
}

/** The tag that ends a statement, an extension's or a helper's too. */
export function endTagOf (name: string): string {
  return END_TAGS.get(name) ?? `end${name}`
}

export class TemplateParser extends stock.parser.Parser {
  /** The statements that have begun and not ended, outermost first. */
  readonly #open: Token[] = []
  protected lastOpener: Position = { lineno: 0, colno: 0 }
  #tokenStart: Position = { lineno: 0, colno: 0 }
  #unclosedBody = false

  constructor (protected readonly source: Source, options: EnvironmentOptions, extensions: Extension[], protected readonly registry: Registry) {
    super(stock.lexer.lex(source.text, options))
    this.extensions = extensions
  }

  override nextToken (...args: []): Token | null {
    this.#tokenStart = { lineno: this.tokens.lineno, colno: this.tokens.colno }
    const token = super.nextToken(...args)
    if (token?.type === 'variable-start' || token?.type === 'block-start') this.lastOpener = token
    return token
  }

  override parseStatement (): Node | null {
    const token = this.peekToken()
    if (token?.type !== 'symbol' || this.breakOnBlocks?.includes(token.value)) return super.parseStatement()
    const start = this.lastOpener
    this.#open.push({ ...token, lineno: start.lineno, colno: start.colno })
    const node = this.isStock(token.value) ? super.parseStatement() : this.#parseHelper(token, start)
    this.#open.pop()
    // The node that calls an extension is made without a position.
    if (node) Object.assign(node, { lineno: node.lineno ?? start.lineno, colno: node.colno ?? start.colno })
    return node
  }

  override parseUntilBlocks (...names: string[]): NodeList {
    const body = super.parseUntilBlocks(...names)
    this.#unclosedBody = this.peekToken() === null
    return body
  }

  override parseRaw (name?: string): NodeList {
    const output = super.parseRaw(name);
    (output.children[0] as TextNode).verbatim = true
    return output
  }

  /** Makes a coded error, at the true place, of whatever parsing threw. */
  explain (error: unknown): TagHelpersError {
    if (isFault(error)) return error
    if (this.#unclosedBody) return this.#unclosed(error)
    const { lineno, colno } = Object(error) as Partial<Position>
    // At the end of the file Nunjucks trips over a missing token, and has no position to give.
    const cutShort = error instanceof TypeError && this.source.offsetOf(this.tokens) >= this.source.text.length
    const problem = cutShort ? 'The file ends inside this tag.' : `This does not parse: ${messageOf(error).replace(/^parse\w+: /, '')}.`
    if (messageOf(error).startsWith('expected end of comment')) {
      return this.source.errorAt(this.#tokenStart, fault('FST_TH_SYNTAX', 'This comment is not closed.', 'Add its end.', error))
    }
    const inText = /comment/.test(messageOf(error))
    const at = lineno && colno ? { lineno: lineno - 1, colno: colno - 1 } : inText ? this.tokens : this.lastOpener
    return this.source.errorAt(at, fault('FST_TH_SYNTAX', problem, 'Correct the Nunjucks syntax here.', error))
  }

  /** Whether Nunjucks itself reads this statement, alone or through an extension. */
  protected isStock (name: string): boolean {
    return STATEMENTS.has(name) || this.extensions.some(({ tags }) => tags?.includes(name))
  }

  protected unclosedTag (name: string, at: Position, cause?: unknown): TagHelpersError {
    return this.source.errorAt(at, fault('FST_TH_UNCLOSED_TAG', `{% ${name} %} is not closed.`, `Add {% ${endTagOf(name)} %}.`, cause))
  }

  protected unknownTag (name: string, at: Position): TagHelpersError {
    const known = [...STATEMENTS, ...this.breakOnBlocks ?? [], ...this.registry.statementNames(), ...this.extensions.flatMap(({ tags }) => tags ?? [])]
    const expected = this.breakOnBlocks?.findLast(tag => tag.startsWith('end'))
    const stray = expected === undefined ? 'It ends nothing; remove it.' : `The tag that is open here ends with {% ${expected} %}.`
    const fix = didYouMean(name, known, name.startsWith('end') ? stray : 'Remove it, or register the helper or extension that gives it.')
    return this.source.errorAt(at, fault('FST_TH_SYNTAX', `The block tag {% ${name} %} is not known here.`, fix))
  }

  #unclosed (cause?: unknown): TagHelpersError {
    const opener = this.#open.at(-1)!
    return this.unclosedTag(opener.value, opener, cause)
  }

  #parseHelper (token: Token, at: Position): Node {
    const name = token.value.toLowerCase().replaceAll('_', '-')
    const tag = this.registry.statement(name)
    if (tag === undefined) throw this.#unknown(token, at)
    this.nextToken()
    if (tag.parse) return tag.parse(this, at, this.source)
    const attributes = this.#parseArguments(tag)
    this.advanceAfterBlockEnd(token.value)
    if (tag.bodiless) return helperNode(at, name, tag, attributes, [])
    const body = this.parseUntilBlocks(`end${token.value}`)
    this.advanceAfterBlockEnd()
    return helperNode(at, name, tag, attributes, body.children)
  }

  #unknown (token: Token, at: Position): TagHelpersError {
    this.#open.pop()
    return this.#open.some(({ value }) => endTagOf(value) === token.value) ? this.#unclosed() : this.unknownTag(token.value, at)
  }

  /** Reads `"panel", title="Hi", attrs`. The commas may be left out. */
  #parseArguments (tag: Tag): Node[] {
    const attributes: Node[] = []
    while (this.peekToken()!.type !== 'block-end') {
      const at = this.peekToken()!
      const first = this.parseExpression()
      if (this.skipValue('operator', '=')) {
        const value = this.parseExpression()
        const isText = value.typename === 'Literal' && typeof (value as LiteralNode).value === 'string'
        attributes.push(attributeNode(at, this.#argumentName(first), value, isText))
      } else if (attributes.length === 0 && tag.firstArgument !== undefined) {
        attributes.push(attributeNode(at, tag.firstArgument, first, false))
      } else if (first.typename === 'Symbol' && tag.flags?.includes(at.value)) {
        attributes.push(attributeNode(at, at.value, literalNode(at, true), true))
      } else {
        attributes.push(spreadNode(at, first))
      }
      this.skip('comma')
    }
    return attributes
  }

  /** Nunjucks reads `max-rows` as a subtraction. */
  #argumentName (node: Node): string {
    const { value, left, right } = node as LiteralNode & { left: Node, right: Node }
    if (node.typename === 'Sub') return `${this.#argumentName(left)}-${this.#argumentName(right)}`
    if (typeof value !== 'string') this.fail('an argument name must be a name or a string', node.lineno, node.colno)
    return value
  }
}
