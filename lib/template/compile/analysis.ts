// What the compiler must know of a template before it emits any code.
import { childrenOf, isHelper, isLoop, walk } from '../parse/nodes.js'
import type {
  FilterNode, ForNode, FromImportNode, ImportNode, MacroNode, Node, NodeList, PairNode, SetNode, SymbolNode
} from '../parse/nunjucks.js'

/** Statements that hand their frame to other code, or write to it in ways that locals cannot follow. */
const NEED_FRAME = new Set([
  'Include', 'Import', 'FromImport', 'Block', 'Extends', 'Macro', 'Caller', 'CallExtension', 'CallExtensionAsync', 'AsyncAll'
])
const ASYNC = new Set(['CallExtensionAsync', 'AsyncEach', 'AsyncAll', 'IfAsync'])

export class Analysis {
  /** Every name that the template reads or sets. */
  readonly names = new Set<string>()
  /** Every name that a `set` assigns. */
  readonly assigned = new Set<string>()
  /** A `call` block sees the frame of the macro that calls it, if that is in the same file. So all need frames. */
  hasCaller = false
  hasHelper = false
  /** Names that Nunjucks resolves while compiling: loop variables, macros, their parameters, imports. */
  readonly #bound = new Set(['loop'])
  readonly #needsFrame = new Map<Node, boolean>()
  readonly #async = new Map<Node, boolean>()

  constructor (root: Node, private readonly asyncFilters: readonly string[]) {
    walk(root, node => {
      if (node.typename === 'Symbol') this.names.add((node as SymbolNode).value)
      else if (node.typename === 'Set') for (const { value } of (node as SetNode).targets) this.assigned.add(value)
      else for (const name of boundBy(node)) this.#bound.add(name)
      this.hasHelper ||= isHelper(node)
      this.hasCaller ||= node.typename === 'Caller'
    })
  }

  /** Whether the variables of a scope that holds `node` must live in a frame, not in JavaScript locals. */
  needsFrame (node: Node): boolean {
    return contains(node, this.#needsFrame, inner => {
      if (inner.typename === 'Set') return (inner as SetNode).targets.some(({ value }) => this.#bound.has(value))
      return isHelper(inner) ? inner.tag.usesFrame === true : NEED_FRAME.has(inner.typename)
    })
  }

  /** Whether Nunjucks would compile `node` to callbacks. */
  isAsync (node: Node): boolean {
    return contains(node, this.#async, inner => ASYNC.has(inner.typename) || this.isAsyncFilter(inner))
  }

  isAsyncFilter (node: Node): boolean {
    return node.typename === 'Filter' && this.asyncFilters.includes((node as FilterNode).name.value)
  }
}

/** The names that `set` assigns in these nodes, outside the scopes that begin in them. */
export function assignedIn (...nodes: Array<Node | null>): Set<string> {
  const names = new Set<string>()
  const visit = (node: Node): boolean => {
    if (node.typename === 'Set') for (const { value } of (node as SetNode).targets) names.add(value)
    if (isHelper(node)) walk(node.attributes, visit)
    return !isLoop(node) && !isHelper(node)
  }
  for (const node of nodes) if (node !== null) walk(node, visit)
  return names
}

export function loopNames ({ name }: ForNode): string[] {
  return ('children' in name ? name.children as SymbolNode[] : [name]).map(({ value }) => value)
}

/** Each name that `{% from %}` imports, with the name that it gets. */
export function importNames ({ names }: FromImportNode): Array<[string, string]> {
  return names.children.map(node => {
    if (node.typename !== 'Pair') return [(node as SymbolNode).value, (node as SymbolNode).value]
    return [(node as PairNode).key.value, ((node as PairNode).value as SymbolNode).value]
  })
}

function boundBy (node: Node): string[] {
  if (isLoop(node)) return loopNames(node as ForNode)
  if (node.typename === 'Import') return [(node as ImportNode).target.value]
  if (node.typename === 'FromImport') return importNames(node as FromImportNode).map(([, alias]) => alias)
  if (node.typename !== 'Macro' && node.typename !== 'Caller') return []
  const { name, args } = node as MacroNode
  return [name, ...(args as NodeList).children as SymbolNode[]].map(({ value }) => value)
}

function contains (node: Node, known: Map<Node, boolean>, test: (node: Node) => boolean): boolean {
  let result = known.get(node)
  if (result === undefined) {
    result = test(node) || childrenOf(node).some(child => contains(child, known, test))
    known.set(node, result)
  }
  return result
}
