// The engine's parser, made to go on after an error: it notes the error, moves past the broken tag and keeps the bodies.
import type { StatementSyntax } from '../../template/parse/known-tags.js'
import type { Lexer as StockLexer } from '../../template/parse/nunjucks.js'
import { fault, type TagHelpersError } from '../../support/errors.js'
import type { Registry } from '../../template/compile/registry.js'
import type { Node, NodeList, Position } from '../../template/parse/nodes.js'
import { stock, type EnvironmentOptions, type Extension, type Token } from '../../template/parse/nunjucks.js'
import { END_TAGS, endTagOf, TemplateParser } from '../../template/parse/parser.js'
import type { Source } from '../../template/parse/source.js'
import { helperNode, listNode, literalNode, spreadNode } from '../../template/parse/tree.js'
import { isSlip } from '../slip.js'
import { TagText, type Delimiters } from './tag-text.js'

export interface Listener {
  report (error: TagHelpersError): void
  /** A tag on this line has no end, so the markup after it may be misread. */
  guessed (line: number): void
  /** Given without the app, which may have the helper or extension for a block tag that is not known. */
  foreign?: ((name: string) => void) | undefined
}

interface Lexer extends StockLexer {
  index: number
  in_code: boolean
  tags: Delimiters
}

/** A statement that has begun and not ended. */
interface Open {
  readonly name: string
  readonly at: Position
  readonly bodies: NodeList[]
  /** Its tag that is being read: the first, an `elif`, or the last. */
  current: Position
  /** The tags that end its present body. */
  expects: string[]
  /** Its body met the end of the file, or of a statement around it. */
  unclosed: boolean
}

const BRANCHES = ['else', 'elif', 'elseif', 'case', 'default']
/** No extension would be called one letter away from these. */
const UNMISTAKABLE = ['include', 'extends', 'import', 'elseif', 'elif', 'else']

export class RecoveringParser extends TemplateParser {
  declare tokens: Lexer
  declare peeked: Token | null
  readonly #open: Open[] = []
  readonly #text: TagText
  #startsOutput = false
  #metForeign = false

  constructor (source: Source, options: EnvironmentOptions, extensions: Extension[], registry: Registry, private readonly listener: Listener) {
    super(source, options, extensions, registry)
    this.#text = new TagText(source.text, this.tokens.tags)
  }

  override nextToken (...args: []): Token | null {
    const { index, in_code: inCode } = this.tokens
    try {
      const token = super.nextToken(...args)
      this.#startsOutput ||= token?.type === 'variable-start'
      return token
    } catch (error) {
      if (inCode || error instanceof RangeError) throw error
      return this.#brokenComment(index, error)
    }
  }

  override parseExpression (): Node {
    if (!this.#startsOutput) return super.parseExpression()
    this.#startsOutput = false
    const at = this.lastOpener
    try {
      const node = super.parseExpression()
      return this.peekToken()?.type === 'variable-end' ? node : this.fail('expected variable end')
    } catch (error) {
      this.#passBroken(at, error)
      this.peeked = { ...at, type: 'variable-end', value: this.tokens.tags.VARIABLE_END }
      return unknownValue(at)
    }
  }

  override parseStatement (): Node | null {
    const at = this.lastOpener
    const token = this.peekToken()
    const name = token?.type === 'symbol' ? token.value : ''
    if (this.breakOnBlocks?.includes(name) || this.#endsOuter(name)) return null
    const known = name === '' || this.isStock(name) || this.#helper(name) !== undefined
    const meant = known ? undefined : this.#meant(name)
    if (meant !== undefined) {
      this.listener.report(this.unknownTag(name, at))
      token!.value = meant
      return this.parseStatement()
    }
    const open: Open = { name, at, bodies: [], current: at, expects: [], unclosed: false }
    this.#open.push(open)
    const node = known ? this.#known(open) : this.#unknown(open)
    this.#open.pop()
    return node
  }

  override parseUntilBlocks (...names: string[]): NodeList {
    const body = this.#body(this.#open.at(-1)!, names)
    // Nunjucks would take the other statement's end tag for this one's.
    if (this.#open.at(-1)!.unclosed && this.peekToken() !== null) this.fail('the statement is not closed')
    return body
  }

  #body (open: Open, expects: string[]): NodeList {
    open.expects = expects
    const body = super.parseUntilBlocks(...expects)
    open.bodies.push(body)
    open.current = this.lastOpener
    open.unclosed = !expects.includes(this.peekToken()?.value ?? '')
    return body
  }

  /** An end tag of which the file has one too many is taken for that one, and not for a sign that the inner statement has none. */
  #endsOuter (name: string): boolean {
    const outer = name.startsWith('end') ? this.#open.findLast(({ expects }) => expects.includes(name)) : undefined
    if (outer === undefined) return false
    const inner = this.#open.at(-1)!
    return this.#text.count(name) <= this.#text.count(outer.name) || !this.#text.follows(endTagOf(inner.name), this.source.offsetOf(this.lastOpener))
  }

  #known (open: Open): Node | null {
    try {
      return super.parseStatement()
    } catch (error) {
      if (open.unclosed) return this.#leaveUnclosed(open)
      this.#passBroken(open.current, error)
      const start = this.source.offsetOf(open.current)
      const endsHere = open.bodies.length > 0 ? this.#text.nameAt(start).startsWith('end') : !this.#hasBody(open.name, start)
      return endsHere ? this.#standIn(open) : this.#readBodies(open)
    }
  }

  #unknown (open: Open): Node {
    const { name, at } = open
    const start = this.source.offsetOf(at)
    // A tag like `endcache` or `else` can only belong to one before it.
    const belongs = name.startsWith('end') || BRANCHES.includes(name)
    if (this.listener.foreign === undefined || (belongs && !this.#metForeign)) {
      this.listener.report(this.unknownTag(name, at))
    } else if (!belongs) {
      this.listener.foreign(name)
      this.#metForeign ||= !this.#hasBody(name, start)
    }
    this.#seek(this.#text.endOf(start).offset)
    return this.#hasBody(name, start) ? this.#readBodies(open) : this.#standIn(open)
  }

  /** The tag that an unknown one must have been meant to be. Reading it as that keeps one slip one problem. */
  #meant (name: string): string | undefined {
    const text = this.#text
    if (text.count(`end${name}`) > 0) return undefined
    const expected = this.breakOnBlocks ?? []
    const lacksEnd = (end: string): boolean => text.count(end) < text.count(this.#open.at(-1)!.name)
    const lacksStart = (start: string): boolean => text.count(start) < text.count(endTagOf(start))
    return expected.find(tag => isSlip(name, tag) && (tag.startsWith('end') ? lacksEnd(tag) : UNMISTAKABLE.includes(tag))) ??
      [...END_TAGS.keys()].find(tag => isSlip(name, tag) && lacksStart(tag)) ??
      UNMISTAKABLE.find(tag => isSlip(name, tag) && this.isStock(tag))
  }

  #hasBody (name: string, start: number): boolean {
    if (name === 'set' && this.source.text.slice(start, this.#text.endOf(start).offset).includes('=')) return false
    return this.#text.follows(endTagOf(name), start)
  }

  /** Reads the rest of a statement that is not understood. */
  #readBodies (open: Open): Node {
    const end = endTagOf(open.name)
    for (let name; name !== end;) {
      this.#body(open, [end, ...BRANCHES])
      if (open.unclosed) return this.#leaveUnclosed(open)
      name = this.peekToken()!.value
      this.#seek(this.#text.endOf(this.source.offsetOf(open.current)).offset)
    }
    return this.#standIn(open)
  }

  #leaveUnclosed (open: Open): Node {
    this.listener.report(this.unclosedTag(open.name, open.at))
    // The end tag that was met is for a statement further out to read.
    if (this.peekToken() !== null) this.#seek(this.source.offsetOf(open.current))
    return this.#standIn(open)
  }

  /** A node that holds the bodies of a broken statement, so that they are checked too. */
  #standIn ({ name, at, bodies }: Open): Node {
    const tag = this.isStock(name) ? undefined : this.#helper(name)
    if (tag !== undefined && tag.parse === undefined) {
      const node = helperNode(at, helperName(name), tag, [spreadNode(at, literalNode(at, null))], bodies.flatMap(({ children }) => children))
      return Object.assign(node, { damaged: true })
    }
    const branch = (otherwise: Node | null, body: NodeList): Node => new stock.nodes.If!(at.lineno, at.colno, unknownValue(at), body, otherwise)
    return bodies.reduceRight<Node | null>(branch, null) ?? branch(null, listNode([]))
  }

  #helper (name: string): StatementSyntax | undefined {
    return this.tags.statement(helperName(name))
  }

  #passBroken (tag: Position, thrown: unknown): void {
    if (thrown instanceof RangeError) throw thrown
    const error = this.explain(thrown)
    const end = this.#text.endOf(this.source.offsetOf(tag))
    if (end.missing !== undefined) this.listener.guessed(tag.lineno + 1)
    // With no end to the tag or to a string in it, Nunjucks reads on and fails somewhere that is not to blame.
    const strayed = this.source.offsetOf({ lineno: error.line! - 1, colno: error.column! - 1 }) > end.offset
    const fix = end.missing === undefined ? 'Close its quotes and brackets.' : `End it with ${end.missing}.`
    this.listener.report(strayed ? this.source.errorAt(tag, fault('FST_TH_SYNTAX', 'This tag does not end.', fix, thrown)) : error)
    this.#seek(end.offset)
  }

  /** The lexer fails on a comment with no end, and on an end with no comment. Gives the text up to there. */
  #brokenComment (start: number, thrown: unknown): Token {
    const { COMMENT_START, COMMENT_END } = this.tokens.tags
    const { text } = this.source
    const at = this.source.positionOf(start)
    const unclosed = text.startsWith(COMMENT_START, start)
    const end = unclosed ? start + COMMENT_START.length : this.tokens.index + COMMENT_END.length
    this.listener.report(unclosed ? this.source.errorAt(at, fault('FST_TH_SYNTAX', 'This comment is not closed.', `End it with ${COMMENT_END}.`, thrown)) : this.explain(thrown))
    this.#seek(end)
    return { ...at, type: 'data', value: text.slice(start, end) }
  }

  #seek (offset: number): void {
    Object.assign(this.tokens, this.source.positionOf(offset), { index: offset, in_code: false })
    this.peeked = null
    this.#startsOutput = false
  }
}

function helperName (statement: string): string {
  return statement.toLowerCase().replaceAll('_', '-')
}

function unknownValue ({ lineno, colno }: Position): Node {
  return new stock.nodes.Symbol!(lineno, colno, 'unknown')
}
