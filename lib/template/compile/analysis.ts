// What the compiler must know of a template's variables before it emits any code.
import type { BinaryNode, Node } from '../parse/nodes.js'
import { childrenOf, importNames, isHelper, isLoop, loopNames, setNames, stringOf, walk } from '../parse/tree.js'
import type { CompileHost } from './host.js'
import { tagOf } from './registry.js'

/** Statements that hand their frame to other code, or write to it in ways that locals cannot follow. */
const NEED_FRAME = new Set([
  'Include', 'Import', 'FromImport', 'Block', 'Extends', 'Macro', 'Caller',
  'CallExtension', 'CallExtensionAsync', 'AsyncAll'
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

  /** Whether the variables of a scope that holds `node` must live in a frame, not in JavaScript locals. */
  readonly needsFrame = containing(node => this.#needsFrame(node))
  /** Whether `node` runs the app's own code with the context as `this`, which may then look variables up. */
  readonly needsContext = containing(node => this.#needsContext(node))
  /** Whether Nunjucks would compile `node` to callbacks. */
  readonly isAsync = containing(node => ASYNC.has(node.typename) || this.isAsyncFilter(node))

  /** Names that Nunjucks resolves while compiling: loop variables, macros, their parameters, imports. */
  readonly #bound = new Set(['loop'])

  constructor (root: Node, private readonly engine: CompileHost) {
    walk(root, node => this.#note(node))
  }

  isAsyncFilter (node: Node): boolean {
    return node.typename === 'Filter' && this.engine.env.asyncFilters.includes(node.name.value)
  }

  #note (node: Node): void {
    if (node.typename === 'Symbol') this.names.add(node.value)
    if (node.typename === 'Caller') this.hasCaller = true
    if (isHelper(node)) this.hasHelper = true

    if (node.typename === 'Set') addAll(this.assigned, setNames(node))
    else addAll(this.#bound, boundBy(node))
  }

  #needsFrame (node: Node): boolean {
    if (node.typename === 'Set') return setNames(node).some(name => this.#bound.has(name))
    return isHelper(node) ? tagOf(node).usesFrame === true : NEED_FRAME.has(node.typename)
  }

  #needsContext (node: Node): boolean {
    const { filters, tests } = this.engine.builtIn

    switch (node.typename) {
      case 'Filter': return !filters.has(node.name.value)
      case 'Is': return !tests.has(testName(node))
      // A method gets its own object, and a slot gets nothing.
      case 'FunCall': return node.name.typename !== 'LookupVal'
      default: return false
    }
  }
}

/** The names that `set` assigns in these nodes, outside the scopes that begin in them. */
export function assignedIn (...nodes: Array<Node | null>): Set<string> {
  const names = new Set<string>()

  function visit (node: Node): boolean {
    if (node.typename === 'Set') addAll(names, setNames(node))
    if (isHelper(node)) walk(node.attributes, visit)
    return !isLoop(node) && !isHelper(node)
  }

  for (const node of nodes) {
    if (node !== null) walk(node, visit)
  }
  return names
}

/** The names that `set` assigns in a node, however deep. */
export function assignedBelow (root: Node): Set<string> {
  const names = new Set<string>()
  walk(root, node => {
    if (node.typename === 'Set') addAll(names, setNames(node))
  })
  return names
}

export function addAll<T> (set: Set<T>, values: Iterable<T>): void {
  for (const value of values) set.add(value)
}

function boundBy (node: Node): string[] {
  if (isLoop(node)) return loopNames(node)
  if (node.typename === 'Import') return [node.target.value]
  if (node.typename === 'FromImport') return importNames(node).map(([, alias]) => alias)
  if (node.typename !== 'Macro' && node.typename !== 'Caller') return []

  const names = [node.name, ...node.args.children].filter(child => child.typename === 'Symbol')
  return names.map(({ value }) => value)
}

/** The `odd` of `n is odd`, or the `divisibleby` of `n is divisibleby(3)`. */
function testName ({ right }: BinaryNode): string {
  const name = right.typename === 'FunCall' ? right.name : right
  return name.typename === 'Symbol' ? name.value : stringOf(name) ?? 'null'
}

/** Gives a function that says whether a node, or any below it, passes the test. It keeps its answers. */
function containing (test: (node: Node) => boolean): (node: Node) => boolean {
  const known = new Map<Node, boolean>()

  return function contains (node: Node): boolean {
    let result = known.get(node)
    if (result === undefined) {
      result = test(node) || childrenOf(node).some(contains)
      known.set(node, result)
    }
    return result
  }
}
