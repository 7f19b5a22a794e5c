// The engine's parser, made to go on after an error: it notes the error, passes the broken tag and keeps the bodies.
import { fault, type TagHelpersError } from '../../support/errors.js'
import type { KnownTags } from '../../template/parse/known-tags.js'
import type { Node, NodeList, Position } from '../../template/parse/nodes.js'
import type { EnvironmentOptions, Extension, Token } from '../../template/parse/nunjucks.js'
import { endTagOf, helperName, TemplateParser } from '../../template/parse/parser.js'
import type { Source } from '../../template/parse/source.js'
import type { LexerInternals } from './delimiters.js'
import { meantTag } from './misspelt-tags.js'
import { recoveredHelper, recoveredStatement, unknownValue } from './recovered-nodes.js'
import { TagText, type TagEnd } from './tag-text.js'

export interface Listener {
  report (error: TagHelpersError): void
  /** A tag on this line has no end, so the markup after it may be misread. */
  guessed (line: number): void
  /** Given without the app, which may have the helper or extension for a block tag that is not known. */
  passOver?: ((name: string) => void) | undefined
}

/** A statement that has begun and not ended. */
interface OpenStatement {
  readonly name: string
  readonly at: Position
  readonly bodies: NodeList[]
  /** Its tag that is being read: the first, an `elif`, or the last. */
  current: Position
  /** The tags that end its present body. */
  expects: string[]
  /** Its body met the end of the file, or of a statement around it. */
  isUnclosed: boolean
}

const BRANCHES = ['else', 'elif', 'elseif', 'case', 'default']

export class RecoveringParser extends TemplateParser {
  declare tokens: LexerInternals
  readonly #open: OpenStatement[] = []
  readonly #text: TagText
  /** The next expression is the whole of a `{{ }}`. */
  #startsOutput = false
  /** An unknown tag was passed over with no body. Its end tag may have any name, and be still to come. */
  #mayMeetUnknownEnd = false

  constructor (
    source: Source,
    options: EnvironmentOptions,
    extensions: Extension[],
    tags: KnownTags,
    private readonly listener: Listener
  ) {
    super(source, options, extensions, tags)
    this.#text = new TagText(source.text, this.tokens.tags)
  }

  override nextToken (...args: []): Token | null {
    const { index, in_code: inCode } = this.tokens
    try {
      const token = super.nextToken(...args)
      if (token?.type === 'variable-start') this.#startsOutput = true
      return token
    } catch (error) {
      if (inCode || error instanceof RangeError) throw error
      return this.#passBrokenComment(index, error)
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
      this.#passBrokenTag(at, error)
      this.peeked = { ...at, type: 'variable-end', value: this.tokens.tags.VARIABLE_END }
      return unknownValue(at)
    }
  }

  override parseStatement (): Node | null {
    const at = this.lastOpener
    const token = this.peekToken()
    const name = token?.type === 'symbol' ? token.value : ''
    if (this.breakOnBlocks?.includes(name) || this.#endsOuter(name)) return null

    const isKnown = name === '' || this.isStock(name) || this.tags.statement(helperName(name)) !== undefined
    const inside = this.#open.at(-1)?.name ?? ''
    const meant = isKnown ? undefined : meantTag(name, this.#text, inside, this.breakOnBlocks ?? [])
    if (token !== null && meant !== undefined) {
      this.listener.report(this.unknownTag(name, at))
      token.value = meant
      return this.parseStatement()
    }

    const open: OpenStatement = { name, at, bodies: [], current: at, expects: [], isUnclosed: false }
    this.#open.push(open)
    const node = isKnown ? this.#parseKnown(open) : this.#parseUnknown(open)
    this.#open.pop()
    return node
  }

  override parseUntilBlocks (...names: string[]): NodeList {
    const open = this.#innermost()
    const body = this.#parseBody(open, names)
    // Nunjucks would take the other statement's end tag for this one's.
    if (open.isUnclosed && this.peekToken() !== null) this.fail('the statement is not closed')
    return body
  }

  #innermost (): OpenStatement {
    return this.#open.at(-1)!
  }

  #parseBody (open: OpenStatement, expects: string[]): NodeList {
    open.expects = expects
    const body = super.parseUntilBlocks(...expects)
    open.bodies.push(body)
    open.current = this.lastOpener
    open.isUnclosed = !expects.includes(this.peekToken()?.value ?? '')
    return body
  }

  /** Whether this tag ends a statement further out, and so shows that the innermost one is not closed. */
  #endsOuter (name: string): boolean {
    if (!name.startsWith('end')) return false
    const outer = this.#open.findLast(({ expects }) => expects.includes(name))
    if (outer === undefined) return false

    // If the file has one such tag too many, and the inner statement ends later, this is the spare one.
    const hasSpare = this.#text.count(name) > this.#text.count(outer.name)
    const innerEndsLater = this.#text.follows(endTagOf(this.#innermost().name), this.source.offsetOf(this.lastOpener))
    return !(hasSpare && innerEndsLater)
  }

  #parseKnown (open: OpenStatement): Node | null {
    try {
      return super.parseStatement()
    } catch (error) {
      if (open.isUnclosed) return this.#leaveUnclosed(open)

      this.#passBrokenTag(open.current, error)
      return this.#endsAtCurrentTag(open) ? this.#recovered(open) : this.#parseRemainingBodies(open)
    }
  }

  #parseUnknown (open: OpenStatement): Node {
    const { name, at } = open
    const { passOver } = this.listener
    const hasBody = this.#hasBody(open)

    // A tag like `endcache` or `else` can only belong to one before it.
    const continuesAnother = name.startsWith('end') || BRANCHES.includes(name)
    if (passOver === undefined || (continuesAnother && !this.#mayMeetUnknownEnd)) {
      this.listener.report(this.unknownTag(name, at))
    } else if (!continuesAnother) {
      passOver(name)
      if (!hasBody) this.#mayMeetUnknownEnd = true
    }

    this.#seek(this.#endOf(at).offset)
    return hasBody ? this.#parseRemainingBodies(open) : this.#recovered(open)
  }

  #endsAtCurrentTag (open: OpenStatement): boolean {
    if (open.bodies.length === 0) return !this.#hasBody(open)
    return this.#text.nameAt(this.source.offsetOf(open.current)).startsWith('end')
  }

  #hasBody ({ name, at }: OpenStatement): boolean {
    const start = this.source.offsetOf(at)
    const isAssignment = name === 'set' && this.source.text.slice(start, this.#endOf(at).offset).includes('=')
    return !isAssignment && this.#text.follows(endTagOf(name), start)
  }

  /** Reads the rest of a statement that is not understood. */
  #parseRemainingBodies (open: OpenStatement): Node {
    const endTag = endTagOf(open.name)
    while (true) {
      this.#parseBody(open, [endTag, ...BRANCHES])
      if (open.isUnclosed) return this.#leaveUnclosed(open)

      const isLast = this.peekToken()?.value === endTag
      this.#seek(this.#endOf(open.current).offset)
      if (isLast) return this.#recovered(open)
    }
  }

  #leaveUnclosed (open: OpenStatement): Node {
    this.listener.report(this.unclosedTag(open.name, open.at))
    // The end tag that was met is for a statement further out to read.
    if (this.peekToken() !== null) this.#seek(this.source.offsetOf(open.current))
    return this.#recovered(open)
  }

  #recovered ({ name, at, bodies }: OpenStatement): Node {
    const tag = this.isStock(name) ? undefined : this.tags.statement(helperName(name))
    if (tag === undefined || tag.parse !== undefined) return recoveredStatement(at, bodies)
    return recoveredHelper(at, helperName(name), tag, bodies)
  }

  #passBrokenTag (at: Position, thrown: unknown): void {
    if (thrown instanceof RangeError) throw thrown

    const error = this.explain(thrown)
    const end = this.#endOf(at)
    if (end.missing !== undefined) this.listener.guessed(at.lineno + 1)

    // With no end to the tag or to a string in it, Nunjucks reads on and fails somewhere that is not to blame.
    const { line = 1, column = 1 } = error
    const failedAt = this.source.offsetOf({ lineno: line - 1, colno: column - 1 })
    this.listener.report(failedAt > end.offset ? this.source.errorAt(at, endlessTag(end, thrown)) : error)
    this.#seek(end.offset)
  }

  /** The lexer fails on a comment with no end, and on an end with no comment. Gives the text up to there. */
  #passBrokenComment (start: number, thrown: unknown): Token {
    const { COMMENT_START, COMMENT_END } = this.tokens.tags
    const { source } = this
    const at = source.positionOf(start)

    const isUnclosed = source.text.startsWith(COMMENT_START, start)
    const end = isUnclosed ? start + COMMENT_START.length : this.tokens.index + COMMENT_END.length
    this.listener.report(isUnclosed ? source.errorAt(at, endlessComment(COMMENT_END, thrown)) : this.explain(thrown))

    this.#seek(end)
    return { ...at, type: 'data', value: source.text.slice(start, end) }
  }

  #endOf (tag: Position): TagEnd {
    return this.#text.endOf(this.source.offsetOf(tag))
  }

  /** Has the lexer go on from here, as in plain text. */
  #seek (offset: number): void {
    Object.assign(this.tokens, this.source.positionOf(offset), { index: offset, in_code: false })
    this.peeked = null
    this.#startsOutput = false
  }
}

function endlessTag ({ missing }: TagEnd, cause: unknown): Error {
  const fix = missing === undefined ? 'Close its quotes and brackets.' : `End it with ${missing}.`
  return fault('FST_TH_SYNTAX', 'This tag does not end.', fix, cause)
}

function endlessComment (closer: string, cause: unknown): Error {
  return fault('FST_TH_SYNTAX', 'This comment is not closed.', `End it with ${closer}.`, cause)
}
