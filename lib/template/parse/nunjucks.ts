// The typed declaration of the internals of Nunjucks 3.2.4 that we use.
import nunjucks from 'nunjucks'

/** A node of the syntax tree. Its line and column count from 0. */
export interface Node {
  readonly typename: string
  readonly fields?: string[]
  lineno: number
  colno: number
}

export interface NodeList extends Node { children: Node[] }
export interface LiteralNode extends Node { value: unknown }
export interface SymbolNode extends Node { value: string }
export interface TextNode extends Node { value: string, verbatim?: boolean }
export interface OutputNode extends NodeList { inAttribute?: boolean }
export interface PairNode extends Node { key: SymbolNode, value: Node }
export interface LookupNode extends Node { target: Node, val: Node }
export interface CallNode extends Node { name: Node, args: NodeList }
export interface FilterNode extends CallNode { name: SymbolNode }
export interface IfNode extends Node { cond: Node, body: NodeList, else_: Node | null }
export interface ForNode extends Node { arr: Node, name: SymbolNode | NodeList, body: NodeList, else_: NodeList | null }
export interface SwitchNode extends Node { expr: Node, cases: Array<Node & { cond: Node, body: NodeList }>, default: NodeList | null }
export interface SetNode extends Node { targets: SymbolNode[], value: Node | null, body?: CaptureNode }
export interface CaptureNode extends Node { body: NodeList }
export interface MacroNode extends Node { name: SymbolNode, args: NodeList, body: NodeList }
export interface BlockNode extends Node { name: SymbolNode, body: NodeList }
export interface IncludeNode extends Node { template: Node, ignoreMissing?: boolean | null }
export interface ImportNode extends Node { template: Node, target: SymbolNode, withContext: boolean | null }
export interface FromImportNode extends Node { template: Node, names: NodeList, withContext?: boolean | null }
export interface ExtensionNode extends Node {
  extName: string
  prop: string
  args: NodeList | null
  contentArgs: Array<Node | null>
  autoescape?: boolean
}

export interface Token {
  type: string
  value: string
  lineno: number
  colno: number
}

export interface Tokenizer {
  lineno: number
  colno: number
}

export interface Extension {
  tags?: string[]
  preprocess?: (text: string) => string
}

export interface Parser {
  tokens: Tokenizer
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

export interface Environment {
  opts: EnvironmentOptions
  loaders: Loader[]
  globals: Record<string, unknown>
  filters: Record<string, Filter | undefined>
  tests: Record<string, unknown>
  asyncFilters: string[]
  extensionsList: Extension[]
  addFilter (name: string, filter: Filter, isAsync?: boolean): this
  getExtension (name: string): Record<string, Filter>
  invalidateCache (): void
  on (event: string, listener: () => void): this
}

/** How Nunjucks calls the root and the blocks of a compiled template. */
export type RenderFunction = (env: Environment, context: never, frame: never, runtime: unknown, done: Callback) => void

export interface StockTemplate {
  env: Environment
  path?: string
  tmplStr?: string
  blocks: Record<string, RenderFunction>
  rootRenderFunc: RenderFunction
  compile (): void
  render (variables: unknown, done?: Callback): string
}

type NodeClass = new (lineno: number, colno: number, ...fields: unknown[]) => Node

interface Internals {
  nodes: Record<string, NodeClass> & { Node: NodeClass }
  lexer: { lex (text: string, options: object): Tokenizer }
  parser: { Parser: new (tokens: Tokenizer) => Parser }
  compiler: { Compiler: new (name: string, throwOnUndefined: boolean) => Compiler }
  runtime: {
    SafeString: new (text: string) => object
    memberLookup (target: unknown, key: unknown): unknown
    fromIterator (value: unknown): unknown
  }
  Loader: new () => Required<Pick<Loader, 'isRelative' | 'resolve'>>
  Environment: new (loaders: Loader[], options: EnvironmentOptions) => Environment
  Template: new (source: LoadedSource['src'], env: Environment, path?: string) => StockTemplate
}

export const stock = nunjucks as unknown as Internals

/** Whether `nunjucks.installJinjaCompat()` has changed how names and members are looked up. */
export function hasJinjaCompat (): boolean {
  return stock.runtime.memberLookup([], 'append') !== undefined
}
