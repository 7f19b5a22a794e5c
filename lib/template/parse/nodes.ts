// The nodes of a template's syntax tree: Nunjucks's own, and those that helper tags add.

/** Lines and columns count from 0. */
export interface Position {
  lineno: number
  colno: number
}

/** Nunjucks's own position is near the start of a node: that of a call, for one, is its bracket. */
interface Base<Name extends string> extends Position {
  readonly typename: Name
  /** The names of its members that hold other nodes. */
  readonly fields?: string[]
  /** Just after its last character. Statements, whole expressions, helper tags and their attributes have it. */
  end?: Position
}

interface List<Name extends string, Child = Node> extends Base<Name> {
  children: Child[]
}

// Expressions

export interface LiteralNode extends Base<'Literal'> {
  value: unknown
}

export interface SymbolNode extends Base<'Symbol'> {
  value: string
}

/** `(a)` or `[a, b]`. */
export type SequenceNode = List<'Group' | 'Array'>

/** `{ a: 1 }`, or the `a=1` of a call. */
export type DictNode = List<'Dict' | 'KeywordArgs', PairNode>

export interface PairNode extends Base<'Pair'> {
  key: SymbolNode | LiteralNode
  value: Node
}

/** `target.val` or `target[val]`. */
export interface LookupNode extends Base<'LookupVal'> {
  target: Node
  val: Node
}

/** The `1:3` of `list[1:3]`, which Jinja compat adds. */
export type SliceNode = Base<'Slice'>

export interface CallNode extends Base<'FunCall'> {
  name: Node
  args: NodeList
}

/** Its input is the first of its arguments. */
export interface FilterNode extends Base<'Filter'> {
  name: SymbolNode
  args: NodeList
}

export interface InlineIfNode extends Base<'InlineIf'> {
  cond: Node
  body: Node
  else_: Node | null
}

export interface UnaryNode extends Base<'Not' | 'Neg' | 'Pos'> {
  target: Node
}

type Arithmetic = 'Add' | 'Sub' | 'Mul' | 'Div' | 'FloorDiv' | 'Mod' | 'Pow'

export interface BinaryNode extends Base<'Or' | 'And' | 'In' | 'Is' | 'Concat' | Arithmetic> {
  left: Node
  right: Node
}

export interface CompareNode extends Base<'Compare'> {
  expr: Node
  ops: CompareOperandNode[]
}

export interface CompareOperandNode extends Base<'CompareOperand'> {
  expr: Node
}

/** The body of a `set` or `filter` block. */
export interface CaptureNode extends Base<'Capture'> {
  body: NodeList
}

// Statements

export interface NodeList extends List<'NodeList' | 'Root'> {
  /** The list is empty, and stands for this `{% import type %}`. */
  typeImport?: TypeImport
}

export interface TypeImport {
  /** The statement without its delimiters, which is TypeScript, and its offset in the template. */
  readonly text: string
  readonly start: number
  readonly names: readonly ImportedType[]
  /** The module, as it is written. */
  readonly from: string
  readonly fromAt: Position
}

export interface ImportedType {
  /** Its name in the template. */
  readonly name: string
  /** Its name in the module, which may be `default`, or `*` for the whole module. */
  readonly imported: string
  readonly at: Position
}

export interface TextNode extends Base<'TemplateData'> {
  value: string
  /** It stands in `{% raw %}`. */
  verbatim?: boolean
}

/** Prints text, or an expression. */
export interface OutputNode extends List<'Output'> {
  /** It stands in the value of a plain element's attribute. */
  inAttribute?: boolean
  /** Only a scan for the checker notes this, and not for ordinary text. */
  standsIn?: HtmlContext
}

/** The content of a `<script>`, `<style>` or `<textarea>`, or the value of a plain element's attribute. */
export type HtmlContext =
  | { readonly element: string, readonly type: string }
  | { readonly element: string, readonly attribute: string, readonly isQuoted: boolean }

export interface IfNode extends Base<'If' | 'IfAsync'> {
  cond: Node
  body: NodeList
  /** An `elif` is another `if`. */
  else_: NodeList | IfNode | null
}

export interface ForNode extends Base<'For' | 'AsyncEach' | 'AsyncAll'> {
  arr: Node
  name: SymbolNode | List<'Array', SymbolNode>
  body: NodeList
  else_: NodeList | null
}

export interface SwitchNode extends Base<'Switch'> {
  expr: Node
  cases: CaseNode[]
  default: NodeList | null
}

export interface CaseNode extends Base<'Case'> {
  cond: Node
  body: NodeList
}

/** It has a value or a body. */
export interface SetNode extends Base<'Set'> {
  targets: Node[]
  value: Node | null
  body?: CaptureNode
}

/** A macro, or the body of a `call` block. */
export interface MacroNode extends Base<'Macro' | 'Caller'> {
  name: SymbolNode
  args: NodeList
  body: NodeList
}

export interface BlockNode extends Base<'Block'> {
  name: SymbolNode
  body: NodeList
}

export interface IncludeNode extends Base<'Include' | 'Extends'> {
  template: Node
  ignoreMissing?: boolean | null
}

export interface ImportNode extends Base<'Import'> {
  template: Node
  target: SymbolNode
  withContext: boolean | null
}

export interface FromImportNode extends Base<'FromImport'> {
  template: Node
  names: NodeList
  withContext?: boolean | null
}

/** The tag of a user's own Nunjucks extension. */
export interface ExtensionNode extends Base<'CallExtension' | 'CallExtensionAsync'> {
  extName: string
  prop: string
  args: NodeList | null
  contentArgs: Array<Node | null>
  autoescape?: boolean
  /** It runs only for what it sets, so what its bodies declare is dropped. */
  isUnprinted?: boolean
}

// Helper tags

/** What the parser must know of a helper tag. */
export interface TagSyntax {
  /** Elements that are helper tags only directly inside this one. */
  children?: ReadonlyMap<string, TagSyntax>
  /** The attribute that a first argument without a name fills, as in `{% component "panel" %}`. */
  firstArgument?: string
  /** Attributes that may stand alone in the block tag, as in `{% scripts render %}`. Any other lone name is spread. */
  flags?: readonly string[]
  /** As a block tag it has no body and no end tag. */
  bodiless?: boolean
  /** For a tag that takes all names with its prefix: whether there is something of this name. */
  exists? (name: string): boolean
}

/** A helper tag, written as an element or as a block tag. */
export interface HelperNode extends Base<'Helper'> {
  /** The element's name, in lower case. */
  name: string
  tag: TagSyntax
  /** Attributes and spreads, and `if` and `for` around them. */
  attributes: NodeList
  body: NodeList
}

export interface AttributeNode extends Base<'Attribute'> {
  name: string
  value: Node
  /** The value is text, not exactly one expression. */
  written: boolean
}

export interface SpreadNode extends Base<'Spread'> {
  value: Node
}

/** An attribute value that mixes text with expressions or statements. */
export interface InterpolationNode extends Base<'Interpolation'> {
  body: NodeList
}

export type Node =
  | LiteralNode | SymbolNode | SequenceNode | DictNode | PairNode | LookupNode | CallNode | FilterNode
  | InlineIfNode | UnaryNode | BinaryNode | CompareNode | CompareOperandNode | CaptureNode | SliceNode
  | NodeList | TextNode | OutputNode | IfNode | ForNode | SwitchNode | CaseNode | SetNode | MacroNode
  | BlockNode | IncludeNode | ImportNode | FromImportNode | ExtensionNode
  | HelperNode | AttributeNode | SpreadNode | InterpolationNode
