// Nunjucks's own parser, which here also reads each helper as a block tag, and notes where nodes end.
import { fault, isFault, messageOf, type TagHelpersError } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import { findOperator, notNunjucks } from './javascript-operators.js'
import type { KnownTags, StatementParser } from './known-tags.js'
import type { Node, NodeList, Position, TagSyntax } from './nodes.js'
import { normalizeStatement } from './normalize.js'
import { stock, type EnvironmentOptions, type Extension, type Token } from './nunjucks.js'
import { scan } from './scanner.js'
import { TOP, type Source } from './source.js'
import { attributeNode, helperNode, literalNode, spreadNode, stringOf } from './tree.js'
import { isAtTypeImport, parseTypeImport } from './type-import.js'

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
export function parse (
  source: Source,
  options: EnvironmentOptions,
  extensions: Extension[],
  tags: KnownTags
): NodeList {
  const parser = new TemplateParser(source, options, extensions, tags)
  let root: NodeList
  try {
    root = parser.parseAsRoot()
  } catch (error) {
    throw parser.explain(error)
  }
  scan(root, source, tags)
  return root
}

/** The tag that ends a statement, an extension's or a helper's too. */
export function endTagOf (name: string): string {
  return END_TAGS.get(name) ?? `end${name}`
}

/** `{% shadow_box %}` is the helper `shadow-box`. */
export function helperName (statement: string): string {
  return statement.toLowerCase().replaceAll('_', '-')
}

/** Parsing and compiling recurse, so a template nested thousands deep overflows the stack. */
export function guardDepth<T> (source: Source, work: () => T): T {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    const problem = 'The template is nested too deeply to compile.'
    throw source.errorAt(TOP, fault('FST_TH_LIMIT_DEPTH', problem, 'Move some of it into components.', error))
  }
}

export class TemplateParser extends stock.parser.Parser implements StatementParser {
  readonly importedTypes = new Set<string>()
  /** The latest `{{` or `{%`. */
  protected lastOpener = TOP
  /** The statements that have begun and not ended, outermost first. */
  readonly #open: Array<{ name: string, at: Position }> = []
  /** Where the lexer was before it read its latest token. */
  #beforeToken = TOP
  #bodyMetEndOfFile = false

  constructor (
    protected readonly source: Source,
    private readonly options: EnvironmentOptions,
    extensions: Extension[],
    protected readonly tags: KnownTags
  ) {
    super(stock.lexer.lex(source.text, options))
    this.extensions = extensions
  }

  get readTo (): Position {
    return this.peeked ? this.#beforeToken : this.#lexerPosition()
  }

  override nextToken (...args: []): Token | null {
    if (!this.peeked) this.#beforeToken = this.#lexerPosition()
    const token = super.nextToken(...args)
    if (token?.type === 'variable-start' || token?.type === 'block-start') this.lastOpener = token
    return token
  }

  override parseExpression (): Node {
    const node = super.parseExpression()
    node.end = this.readTo
    return node
  }

  /** Nunjucks would read `!(a)` as a call of nothing, and fail only when it compiles that. */
  override parsePostfix (node: Node | null): Node | null {
    return node && super.parsePostfix(node)
  }

  override parseStatement (): Node | null {
    const token = this.peekToken()
    if (token?.type !== 'symbol' || this.breakOnBlocks?.includes(token.value)) return super.parseStatement()

    const at = this.lastOpener
    if (token.value === 'import' && isAtTypeImport(this, this.source)) return this.#parseTypeImport(at)

    this.#open.push({ name: token.value, at })
    const isStock = this.isStock(token.value)
    const parsed = isStock ? super.parseStatement() : this.#parseHelper(token.value, at)
    this.#open.pop()
    if (!parsed) return parsed

    const isExtension = isStock && !STATEMENTS.has(token.value)
    const node = isExtension ? normalizeStatement(parsed, at) : parsed
    node.end = this.readTo
    return node
  }

  override parseUntilBlocks (...names: string[]): NodeList {
    const body = super.parseUntilBlocks(...names)
    this.#bodyMetEndOfFile = this.peekToken() === null
    return body
  }

  override parseRaw (name?: string): NodeList {
    const output = super.parseRaw(name)
    const [text] = output.children
    if (text?.typename === 'TemplateData') text.verbatim = true
    return output
  }

  /** Makes a coded error, at the true place, of whatever parsing threw. */
  explain (error: unknown): TagHelpersError {
    if (isFault(error)) return error
    if (this.#bodyMetEndOfFile) return this.#innermostIsUnclosed(error)

    const message = messageOf(error)
    if (message.startsWith('expected end of comment')) {
      const unclosed = fault('FST_TH_SYNTAX', 'This comment is not closed.', 'Add its end.', error)
      return this.source.errorAt(this.#beforeToken, unclosed)
    }

    const operatorError = this.operatorError(error)
    if (operatorError !== undefined) return operatorError

    // At the end of the file Nunjucks trips over a missing token.
    const isCutShort = error instanceof TypeError && this.source.offsetOf(this.tokens) >= this.source.text.length
    const problem = isCutShort
      ? 'The file ends inside this tag.'
      : `This does not parse: ${message.replace(/^parse\w+: /, '')}.`
    const wrong = fault('FST_TH_SYNTAX', problem, 'Correct the Nunjucks syntax here.', error)
    return this.source.errorAt(this.#positionOfError(error), wrong)
  }

  operatorError (cause?: unknown): TagHelpersError | undefined {
    if (this.lastOpener === TOP) return undefined

    const { source, lastOpener: { lineno, colno } } = this
    const index = source.offsetOf(this.lastOpener)
    const found = findOperator(Object.assign(stock.lexer.lex(source.text, this.options), { index, lineno, colno }))

    const wasRead = found !== undefined && source.offsetOf(found) < this.tokens.index
    return wasRead ? source.errorAt(found, notNunjucks(found.operator, cause)) : undefined
  }

  /** Whether Nunjucks itself reads this statement, alone or through an extension. */
  protected isStock (name: string): boolean {
    return STATEMENTS.has(name) || this.extensions.some(({ tags }) => tags?.includes(name))
  }

  protected unclosedTag (name: string, at: Position, cause?: unknown): TagHelpersError {
    const error = fault('FST_TH_UNCLOSED_TAG', `{% ${name} %} is not closed.`, `Add {% ${endTagOf(name)} %}.`, cause)
    return this.source.errorAt(at, error)
  }

  protected unknownTag (name: string, at: Position): TagHelpersError {
    const known = [
      ...STATEMENTS,
      ...this.breakOnBlocks ?? [],
      ...this.tags.statementNames(),
      ...this.extensions.flatMap(({ tags }) => tags ?? [])
    ]
    const fix = didYouMean(name, known, this.#fixForUnknownTag(name))
    return this.source.errorAt(at, fault('FST_TH_SYNTAX', `The block tag {% ${name} %} is not known here.`, fix))
  }

  #fixForUnknownTag (name: string): string {
    if (!name.startsWith('end')) return 'Remove it, or register the helper or extension that gives it.'

    const expected = this.breakOnBlocks?.findLast(tag => tag.startsWith('end'))
    if (expected === undefined) return 'It ends nothing; remove it.'
    return `The tag that is open here ends with {% ${expected} %}.`
  }

  #lexerPosition (): Position {
    return { lineno: this.tokens.lineno, colno: this.tokens.colno }
  }

  #positionOfError (error: unknown): Position {
    // In its errors Nunjucks counts from 1.
    const { lineno, colno }: Partial<Position> = Object(error)
    if (lineno && colno) return { lineno: lineno - 1, colno: colno - 1 }
    return messageOf(error).includes('comment') ? this.tokens : this.lastOpener
  }

  #innermostIsUnclosed (cause?: unknown): TagHelpersError {
    const { name, at } = this.#open.at(-1)!
    return this.unclosedTag(name, at, cause)
  }

  #parseTypeImport (at: Position): Node {
    const node = parseTypeImport(this, at, this.source)
    for (const { name } of node.typeImport?.names ?? []) this.importedTypes.add(name)
    node.end = this.readTo
    return node
  }

  #parseHelper (written: string, at: Position): Node {
    const name = helperName(written)
    const tag = this.tags.statement(name)
    if (tag === undefined) throw this.#notAHelper(written, at)

    this.nextToken()
    if (tag.parse) return tag.parse(this, at, this.source)

    const attributes = this.#parseArguments(tag)
    this.advanceAfterBlockEnd(written)
    if (tag.bodiless) return helperNode(at, name, tag, attributes, [])

    const body = this.parseUntilBlocks(`end${written}`)
    this.advanceAfterBlockEnd()
    return helperNode(at, name, tag, attributes, body.children)
  }

  #notAHelper (written: string, at: Position): TagHelpersError {
    this.#open.pop()
    const endsOuterStatement = this.#open.some(({ name }) => endTagOf(name) === written)
    return endsOuterStatement ? this.#innermostIsUnclosed() : this.unknownTag(written, at)
  }

  /** Reads `"panel", title="Hi", attrs`. The commas may be left out. */
  #parseArguments (tag: TagSyntax): Node[] {
    const attributes: Node[] = []
    for (let token = this.peekToken()!; token.type !== 'block-end'; token = this.peekToken()!) {
      const attribute = this.#parseArgument(tag, token, attributes.length === 0)
      attribute.end = this.readTo
      attributes.push(attribute)
      this.skip('comma')
    }
    return attributes
  }

  #parseArgument (tag: TagSyntax, token: Token, isFirst: boolean): Node {
    const expression = this.parseExpression()
    if (this.skipValue('operator', '=')) {
      const value = this.parseExpression()
      return attributeNode(token, this.#argumentName(expression), value, stringOf(value) !== undefined)
    }
    if (isFirst && tag.firstArgument !== undefined) return attributeNode(token, tag.firstArgument, expression, false)

    const isFlag = expression.typename === 'Symbol' && tag.flags?.includes(token.value)
    return isFlag ? attributeNode(token, token.value, literalNode(token, true), true) : spreadNode(token, expression)
  }

  #argumentName (node: Node): string {
    // Nunjucks reads `max-rows` as a subtraction.
    if (node.typename === 'Sub') return `${this.#argumentName(node.left)}-${this.#argumentName(node.right)}`

    const name = node.typename === 'Symbol' ? node.value : stringOf(node)
    return name ?? this.fail('an argument name must be a name or a string', node.lineno, node.colno)
  }
}
