// What the parser asks about the helper tags that an app has.
import type { Node, Position, TagSyntax } from './nodes.js'
import type { Parser } from './nunjucks.js'
import type { Source } from './source.js'

export interface StatementParser extends Parser {
  /** Where the last token that was taken ends. */
  readonly readTo: Position
  /** The names that `{% import type %}` has given so far. */
  readonly importedTypes: ReadonlySet<string>
  /** The error for one of JavaScript's operators, if the tag has one in what was read of it. */
  operatorError (): Error | undefined
}

export interface StatementSyntax extends TagSyntax {
  /** Reads a block tag with a syntax of its own, from just after its name. */
  parse? (parser: StatementParser, at: Position, source: Source): Node
}

export interface KnownTags {
  element (name: string): TagSyntax | undefined
  attribute (element: string, attribute: string): TagSyntax | undefined
  statement (name: string): StatementSyntax | undefined
  /** As they are written in a block tag. */
  statementNames (): string[]
}
