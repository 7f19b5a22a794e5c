// What the compiler must know of a template's variables before it emits any code.
import type { BinaryNode, Node } from '../parse/nodes.js'
import type { Source } from '../parse/source.js'
import { childrenOf, importNames, isHelper, isLoop, loopNames, setNames, stringOf, walk } from '../parse/tree.js'
import type { CompileHost } from './host.js'
import { asInlined, MAX_INLINED_SIZE, MAX_INLINED_TOTAL, type Inlined } from './inlining.js'
import { macroFileOf } from './macro-files.js'
import { tagOf } from './registry.js'

/** Statements that hand their frame to other code, or write to it in ways that locals cannot follow. */
const NEED_FRAME = new Set([
  'Include', 'Block', 'Extends', 'Macro', 'Caller', 'CallExtension', 'CallExtensionAsync', 'AsyncAll'
])
const ASYNC = new Set(['CallExtensionAsync', 'AsyncEach', 'AsyncAll', 'IfAsync'])

export class Analysis {
  /** Every name that the template reads or sets, or one that is inlined in it. */
  readonly names = new Set<string>()
  /** Every name that it assigns. */
  readonly assigned = new Set<string>()
  /** Those, and the names that the templates which are inlined in it assign. */
  readonly assignedWithInlined = new Set<string>()
  /** The names that its imports give, and theirs. */
  readonly importedWithInlined = new Set<string>()
  /** The templates that are compiled into it, by their include or partial. */
  readonly inlined = new Map<Node, Inlined>()
  inlinedSize = 0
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
  readonly #importedMacros = new Set<string>()
  readonly #calls: Node[] = []

  constructor (root: Node, private readonly source: Source, private readonly engine: CompileHost, inlines = true) {
    walk(root, node => this.#note(node))
    addAll(this.assignedWithInlined, this.assigned)
    for (const node of inlines ? this.#calls : []) this.#inline(node)
  }

  isAsyncFilter (node: Node): boolean {
    return node.typename === 'Filter' && this.engine.env.asyncFilters.includes(node.name.value)
  }

  #note (node: Node): void {
    if (node.typename === 'Symbol') this.names.add(node.value)
    if (node.typename === 'Caller') this.hasCaller = true
    if (isHelper(node)) this.hasHelper = true
    if (node.typename === 'Include' || isHelper(node)) this.#calls.push(node)

    addAll(this.assigned, assignedBy(node))
    addAll(this.#bound, boundBy(node))
    if (node.typename !== 'Import' && node.typename !== 'FromImport') return

    addAll(this.importedWithInlined, boundBy(node))
    if (macroFileOf(this.engine, node, this.source) !== undefined) addAll(this.#importedMacros, boundBy(node))
  }

  #inline (node: Node): void {
    const { engine } = this
    const files = fixedFiles(node, engine)
    const found = files && engine.fixed.parsed(files, this.source, MAX_INLINED_SIZE)
    const inlined = found && asInlined(found, () => new Analysis(found.tree, found.source, engine))
    if (inlined === undefined || this.inlinedSize + inlined.size > MAX_INLINED_TOTAL) return

    const { names, assignedWithInlined, importedWithInlined } = inlined.analysis
    if (this.#sharesName(inlined.analysis)) return

    this.inlined.set(node, inlined)
    this.inlinedSize += inlined.size
    addAll(this.names, names)
    addAll(this.assignedWithInlined, assignedWithInlined)
    addAll(this.importedWithInlined, importedWithInlined)
  }

  /** Which of two variables with one name counts can then only be told from a frame. Both may import it. */
  #sharesName ({ assignedWithInlined, importedWithInlined }: Analysis): boolean {
    const has = (name: string): boolean => this.assigned.has(name) || this.#bound.has(name)
    const hasAsVariable = (name: string): boolean => has(name) && !this.importedWithInlined.has(name)
    return [...assignedWithInlined].some(has) || [...importedWithInlined].some(hasAsVariable)
  }

  #needsFrame (node: Node): boolean {
    if (this.inlined.has(node)) return false
    if (assignedBy(node).some(name => this.#bound.has(name))) return true
    if (node.typename === 'Import' || node.typename === 'FromImport') return Boolean(node.withContext)

    return isHelper(node) ? tagOf(node).usesFrame === true : NEED_FRAME.has(node.typename)
  }

  #needsContext (node: Node): boolean {
    const inlined = this.inlined.get(node)
    if (inlined !== undefined) return inlined.analysis.needsContext(inlined.tree)

    switch (node.typename) {
      case 'Filter': return this.engine.readsContext('filters', node.name.value)
      case 'Is': return this.engine.readsContext('tests', testName(node))
      // A method gets its own object. An imported macro has the context of its own file.
      case 'FunCall': return node.name.typename !== 'LookupVal' && !this.#isImported(node.name)
      default: return false
    }
  }

  #isImported (callee: Node): boolean {
    return callee.typename === 'Symbol' && this.#importedMacros.has(callee.value)
  }
}

/** The names that are assigned or imported in these nodes, outside the scopes that begin in them. */
export function assignedIn (...nodes: Array<Node | null>): Set<string> {
  const names = new Set<string>()

  function visit (node: Node): boolean {
    addAll(names, assignedBy(node))
    if (node.typename === 'Import' || node.typename === 'FromImport') addAll(names, boundBy(node))
    if (isHelper(node)) walk(node.attributes, visit)
    return !isLoop(node) && !isHelper(node)
  }

  for (const node of nodes) {
    if (node !== null) walk(node, visit)
  }
  return names
}

/** The names that are assigned in a node, however deep. */
export function assignedBelow (root: Node): Set<string> {
  const names = new Set<string>()
  walk(root, node => addAll(names, assignedBy(node)))
  return names
}

export function addAll<T> (set: Set<T>, values: Iterable<T>): void {
  for (const value of values) set.add(value)
}

const NO_NAMES: readonly string[] = []

function assignedBy (node: Node): readonly string[] {
  if (node.typename === 'Set') return setNames(node)
  return (isHelper(node) && tagOf(node).assigns?.(node)) || NO_NAMES
}

function boundBy (node: Node): readonly string[] {
  if (isLoop(node)) return loopNames(node)
  if (node.typename === 'Import') return [node.target.value]
  if (node.typename === 'FromImport') return importNames(node).map(([, alias]) => alias)
  if (node.typename !== 'Macro' && node.typename !== 'Caller') return NO_NAMES

  const names = [node.name, ...node.args.children].filter(child => child.typename === 'Symbol')
  return names.map(({ value }) => value)
}

/** The files that an include or a tag may stand for, the likeliest first, if they are written out. */
function fixedFiles (node: Node, engine: CompileHost): string[] | undefined {
  if (isHelper(node)) return tagOf(node).fixedFiles?.(node, engine)

  const name = node.typename === 'Include' ? stringOf(node.template) : undefined
  return name === undefined ? undefined : [name]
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
