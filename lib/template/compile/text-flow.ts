// Finds where a template looks at text that may have async parts still to come. Only there does its code wait.
//
// Such text comes from a `set` block, a macro or a slot, and travels through variables. What comes from outside,
// as an argument, a prop or another template's variable, is waited for on the way in: see render/late.ts.
import type { CallNode, FilterNode, LookupNode, Node } from '../parse/nodes.js'
import {
  childrenOf, importNames, isHelper, isLoop, isName, loopNames, setNames, stringOf, walk
} from '../parse/tree.js'
import { addAll, type Analysis } from './analysis.js'
import type { CompileHost } from './host.js'
import { changedBy, hasState } from './state.js'

/**
 * What happens to the value of an expression.
 * - `printed`, `passed`: it is printed, or handed on, as it is.
 * - `chosen`: it is passed if it is true, as on the left of `or`.
 * - `read`: its text is looked at, and may reach the page in some form.
 * - `tested`: only whether it is true matters.
 * - `measured`: its text is looked at, and never reaches the page.
 */
export type Use = 'printed' | 'passed' | 'chosen' | 'read' | 'tested' | 'measured'

/** These work on late text without waiting, and give late text. */
const PASSING_FILTERS = new Set(['safe', 'trim', 'indent'])
const MEASURING_FILTERS = new Set(['length', 'wordcount'])
/** The expressions that a value comes out of. The others only work on their operands. */
const SOURCES = new Set(['Symbol', 'LookupVal', 'FunCall', 'Capture'])
/** No macro is among the members of these. */
const OWN_OBJECTS = new Set(['attrs', 'loop'])

interface Start {
  /** The expressions that give names their values before the template runs. */
  defaults?: Array<[name: string, value: Node]> | undefined
  /** For a template that is inlined: the names whose text may be late in its caller. */
  lateNames?: Iterable<string>
  hasState?: boolean
}

export class TextFlow {
  /** The names whose values the template looks at. */
  readonly readNames = new Set<string>()
  /** The names that a `set` block assigns. */
  readonly capturedNames = new Set<string>()
  /** The names that may hold late text. */
  readonly lateNames: Set<string>
  /** The template changes lists or counters, so none of its statements may run out of turn. */
  readonly hasState: boolean
  readonly #uses = new Map<Node, Use>()
  /** Macros, and files of macros. */
  readonly #macroNames = new Set(['caller', 'super'])

  constructor (root: Node, private readonly engine: CompileHost, analysis: Analysis, start: Start) {
    this.lateNames = new Set(start.lateNames)
    this.hasState = start.hasState === true || hasState(root)
    const assignments = [...start.defaults ?? []]
    walk(root, node => this.#noteNames(node, assignments))

    this.#findLateNames(assignments)
    this.#visit(root, 'passed')

    for (const [node, inlined] of analysis.inlined) {
      const { readNames } = new TextFlow(inlined.tree, engine, inlined.analysis, {})
      addAll(this.readNames, readNames)
      if (isHelper(node) && readNames.size > 0) this.#noteRead(node.attributes)
    }
    this.#findHandedOn(assignments)
  }

  useOf (node: Node): Use {
    return this.#uses.get(node) ?? 'passed'
  }

  /** Whether the value of this expression is never printed. */
  isUnprinted (node: Node): boolean {
    const use = this.useOf(node)
    return use === 'tested' || use === 'measured'
  }

  /** Whether the code must wait here until the value is complete. */
  mustWait (node: Node): boolean {
    const use = this.useOf(node)
    if (isUnseen(use) || !SOURCES.has(node.typename)) return false

    // Whether a slot is empty is known sooner than its text, and has its own way to wait.
    const needsText = use === 'read' || use === 'measured'
    return isSlot(node) ? needsText : this.mayBeLate(node)
  }

  mayBeLate (node: Node): boolean {
    switch (node.typename) {
      case 'Capture': return true
      case 'Symbol': return node.value === 'slot' || this.lateNames.has(node.value)
      case 'LookupVal': return isSlot(node) || this.mayBeLate(node.target)
      case 'FunCall': return this.#mayBeMacro(node.name) || childrenOf(node).some(child => this.mayBeLate(child))
      case 'Filter': return PASSING_FILTERS.has(node.name.value) && this.mayBeLate(node.args)
      case 'Not': case 'Compare': case 'In': case 'Is': case 'Caller': return false
      default: return childrenOf(node).some(child => this.mayBeLate(child))
    }
  }

  #noteNames (node: Node, assignments: Array<[string, Node]>): void {
    const assign = (names: string[], value: Node): void => {
      for (const name of names) assignments.push([name, value])
    }

    if (node.typename === 'Set') {
      assign(setNames(node), node.value ?? node.body!)
      if (node.value === null) addAll(this.capturedNames, setNames(node))
    } else if (isLoop(node)) {
      assign(loopNames(node), node.arr)
    } else if (node.typename === 'FunCall') {
      // As in `items.push({ html: text })`.
      const changed = changedBy(node)
      if (changed !== undefined) assign([changed], node.args)
    } else if (node.typename === 'Macro') {
      this.#macroNames.add(node.name.value)
      const last = node.args.children.at(-1)
      if (last?.typename !== 'KeywordArgs') return
      for (const { key, value } of last.children) assign([String(key.value)], value)
    } else if (node.typename === 'Import' || node.typename === 'FromImport') {
      // A file may export a `set` block too.
      const names = node.typename === 'Import' ? [node.target.value] : importNames(node).map(([, alias]) => alias)
      addAll(this.#macroNames, names)
      addAll(this.lateNames, names)
    }
  }

  #findLateNames (assignments: Array<[string, Node]>): void {
    let count = -1
    while (count < this.lateNames.size) {
      count = this.lateNames.size
      for (const [name, value] of assignments) {
        const isData = !this.#macroNames.has(name) && !OWN_OBJECTS.has(name)
        if (isData && !this.lateNames.has(name) && this.mayBeLate(value)) this.lateNames.add(name)
      }
    }
  }

  #mayBeMacro (callee: Node): boolean {
    if (callee.typename === 'LookupVal') {
      // A layout may import a file of macros for its pages, so any name can be one.
      return callee.target.typename === 'Symbol' && !OWN_OBJECTS.has(callee.target.value)
    }
    if (callee.typename !== 'Symbol' || this.#macroNames.has(callee.value)) return true

    const { env, functions } = this.engine
    return !Object.hasOwn(env.globals, callee.value) && !functions.has(callee.value)
  }

  /** What is handed on under a name that is looked at, is looked at too. */
  #findHandedOn (assignments: Array<[string, Node]>): void {
    let count = -1
    while (count < this.readNames.size) {
      count = this.readNames.size
      for (const [name, value] of assignments) {
        if (this.readNames.has(name)) this.#noteRead(value)
      }
    }
  }

  #noteRead (value: Node): void {
    walk(value, node => {
      if (node.typename === 'Symbol') this.readNames.add(node.value)
      return node.typename !== 'Capture'
    })
  }

  #visit (node: Node, use: Use): void {
    if (!isUnseen(use)) {
      this.#uses.set(node, use)
      if (node.typename === 'Symbol') this.readNames.add(node.value)
    }

    for (const child of childrenOf(node)) this.#visit(child, this.#useOfChild(node, child, use))
  }

  #useOfChild (node: Node, child: Node, use: Use): Use {
    switch (node.typename) {
      case 'Output': return 'printed'
      case 'For': case 'AsyncEach': case 'AsyncAll':
        return child === node.arr && this.#mayBeText(child) ? 'read' : 'passed'
      case 'If': case 'IfAsync': return child === node.cond ? 'tested' : 'passed'
      case 'InlineIf': return child === node.cond ? 'tested' : use
      case 'Not': return 'tested'
      case 'Switch': return child === node.expr ? 'measured' : 'passed'
      case 'Case': return child === node.cond ? 'measured' : 'passed'
      case 'Compare': case 'CompareOperand': case 'In': return 'measured'
      case 'Is': return child === node.left ? 'measured' : 'passed'
      case 'Or': case 'And': return child === node.left ? chosen(use) : use
      case 'Group': case 'NodeList': case 'KeywordArgs': case 'Array': return use
      case 'Pair': return child === node.value ? use : 'passed'
      case 'Concat': case 'Add': return isUnseen(use) ? use : looked(use)
      case 'Sub': case 'Mul': case 'Div': case 'FloorDiv': case 'Mod': case 'Pow': case 'Neg': case 'Pos': return 'read'
      case 'Filter': return child === node.args ? useOfFilterInput(node, use) : 'passed'
      case 'LookupVal': return child === node.target ? this.#useOfTarget(node, use) : 'read'
      case 'FunCall': return child === node.args ? this.#useOfArguments(node) : useOfCallee(node, use)
      case 'Include': case 'Extends': case 'Import': case 'FromImport':
        return child === node.template ? 'read' : 'passed'
      case 'CallExtension': case 'CallExtensionAsync': return child === node.args ? 'read' : 'passed'
      default: return 'passed'
    }
  }

  #useOfTarget (node: LookupNode, use: Use): Use {
    const { target } = node
    const isOurs = isSlot(node) || (target.typename === 'Symbol' && this.#macroNames.has(target.value))
    if (isOurs) return 'passed'
    if (stringOf(node.val) === 'length') return 'measured'

    // A number may stand for one letter of a text.
    const isUnaffected = isUnseen(use) && (stringOf(node.val) !== undefined || !this.#mayBeText(target))
    return isUnaffected ? 'passed' : looked(use)
  }

  /** A macro waits for its arguments itself, unless that would make it run out of turn. `push` only keeps them. */
  #useOfArguments (node: CallNode): Use {
    if (changedBy(node) !== undefined) return 'passed'

    const callee = node.name
    const owner = callee.typename === 'LookupVal' ? callee.target : callee
    if (owner.typename !== 'Symbol') return 'read'
    if (OWN_OBJECTS.has(owner.value)) return 'passed'
    return this.#macroNames.has(owner.value) && !this.hasState ? 'passed' : 'read'
  }

  #mayBeText (node: Node): boolean {
    return node.typename === 'Symbol' && this.capturedNames.has(node.value)
  }
}

/** Whether this is `slot`, `slots.name`, or a call of one. */
export function isSlot (node: Node): boolean {
  if (node.typename === 'FunCall') return isSlot(node.name)
  if (node.typename === 'LookupVal') return isName(node.target, 'slots') && node.val.typename !== 'Slice'
  return isName(node, 'slot')
}

function useOfFilterInput ({ name }: FilterNode, use: Use): Use {
  if (MEASURING_FILTERS.has(name.value)) return 'measured'
  return isUnseen(use) && PASSING_FILTERS.has(name.value) ? use : looked(use)
}

/** A method looks at its object. One whose result is only printed gets the text as it is, and must not harm it. */
function useOfCallee (node: CallNode, use: Use): Use {
  const isLookedAt = node.name.typename === 'LookupVal' && use !== 'printed' && changedBy(node) === undefined
  return isLookedAt ? looked(use) : 'passed'
}

function isUnseen (use: Use): boolean {
  return use === 'printed' || use === 'passed'
}

/** The use of an operand whose text decides a value that has this use. */
function looked (use: Use): Use {
  return use === 'tested' || use === 'measured' ? 'measured' : 'read'
}

function chosen (use: Use): Use {
  return isUnseen(use) ? 'chosen' : use
}
