// The typed declaration of the internals of Nunjucks 3.2.4 that we use.
import nunjucks from 'nunjucks'
import type { IfNode, LiteralNode, Node, NodeList, OutputNode, Position, SymbolNode, TextNode } from './nodes.js'

export interface Token extends Position {
  type: string
  value: string
}

/** Its position is that of the next character to read. */
export interface Lexer extends Position {
  index: number
  /** It is between the delimiters of a tag. */
  in_code: boolean
  tags: Record<`${'BLOCK' | 'VARIABLE' | 'COMMENT'}_${'START' | 'END'}`, string>
  nextToken (): Token | null
  forwardN (count: number): void
}

export interface Extension {
  tags?: string[]
  preprocess?: (text: string) => string
}

export interface Parser {
  tokens: Lexer
  peeked: Token | null
  extensions: Extension[]
  breakOnBlocks: string[] | null
  peekToken (): Token | null
  nextToken (): Token | null
  skip (type: string): boolean
  skipValue (type: string, value: string): boolean
  advanceAfterBlockEnd (name?: string): Token
  fail (message: string, lineno?: number, colno?: number): never
  parseAsRoot (): NodeList
  parseStatement (): Node | null
  parseRaw (name?: string): NodeList
  parseExpression (): Node
  /** It is given null after a token that starts no expression. */
  parsePostfix (node: Node | null): Node | null
  parseUnary (noFilters?: boolean): Node
  parseUntilBlocks (...names: string[]): NodeList
}

export interface Compiler {
  codebuf: Array<{ toString (): string }>
  compile (node: Node): void
  _compileExpression (node: Node): void
  _emit (code: string): void
  _getNodeName (node: Node): string
  _tmpid (): string
}

export type Callback<T = string> = (error: unknown, result?: T) => void
export type Filter = (this: unknown, ...args: unknown[]) => unknown

export interface LoadedSource {
  src: string | { type: 'code' | 'string', obj: unknown }
  path: string
  noCache?: boolean
}

export interface Loader {
  async?: boolean
  /** Nunjucks's loader of files has these two. */
  searchPaths?: string[]
  noCache?: boolean
  isRelative? (name: string): boolean
  resolve? (from: string, name: string): string
  getSource (name: string, done?: Callback<LoadedSource | null>): LoadedSource | null | undefined
}

export interface EnvironmentOptions {
  autoescape?: boolean
  throwOnUndefined?: boolean
  noCache?: boolean
  watch?: boolean
}

interface Emitter {
  on (event: string, listener: (...args: unknown[]) => void): this
  emit (event: string, ...args: unknown[]): boolean
}

export interface Environment extends Emitter {
  opts: EnvironmentOptions
  loaders: Loader[]
  globals: Record<string, unknown>
  filters: Record<string, Filter | undefined>
  tests: Record<string, Filter | undefined>
  asyncFilters: string[]
  extensions: Record<string, Extension>
  extensionsList: Extension[]
  addFilter (name: string, filter: Filter, isAsync?: boolean): this
  addTest (name: string, test: Filter): this
  addExtension (name: string, extension: Extension): this
  getExtension (name: string): Record<string, Filter>
  invalidateCache (): void
}

/** How Nunjucks calls the root and the blocks of a compiled template. */
export type RenderFunction = (
  env: Environment, context: never, frame: never, runtime: unknown, done: Callback
) => void

export interface StockTemplate {
  env: Environment
  path?: string
  tmplStr?: string
  blocks: Record<string, RenderFunction>
  rootRenderFunc: RenderFunction
  compile (): void
  render (variables: unknown, done?: Callback): string
}

type NodeClass<Made> = new (lineno: number, colno: number, ...fields: unknown[]) => Made

interface Internals {
  nodes: {
    If: NodeClass<IfNode>
    Literal: NodeClass<LiteralNode>
    NodeList: NodeClass<NodeList>
    Output: NodeClass<OutputNode>
    Symbol: NodeClass<SymbolNode>
    TemplateData: NodeClass<TextNode>
  }
  lexer: { lex (text: string, options: object): Lexer }
  parser: { Parser: new (tokens: Lexer) => Parser }
  compiler: { Compiler: new (name: string, throwOnUndefined: boolean) => Compiler }
  runtime: {
    SafeString: new (text: string) => object
    memberLookup (target: unknown, key: unknown): unknown
    fromIterator (value: unknown): unknown
  }
  Loader: new () => Emitter & Required<Pick<Loader, 'isRelative' | 'resolve'>>
  Environment: new (loaders: Loader[], options: EnvironmentOptions) => Environment
  Template: new (source: LoadedSource['src'], env: Environment, path?: string) => StockTemplate
}

export const stock = nunjucks as unknown as Internals

/** Whether `nunjucks.installJinjaCompat()` has changed how names and members are looked up. */
export function hasJinjaCompat (runtime = stock.runtime): boolean {
  return runtime.memberLookup([], 'append') !== undefined
}
