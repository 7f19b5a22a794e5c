// Finds the helper tags in the text of a parsed template and makes nodes of them.
//
// It follows HTML's tokenizer just far enough to know where a tag can start. Working on Nunjucks's
// tree, it never sees the inside of an expression or a comment, leaves white-space control to
// Nunjucks, and can start each branch of an `if` from the same state.
import { isVoid } from '../../html/element.js'
import { fault, isFault, type TagHelpersError } from '../../support/errors.js'
import type { Registry, Tag } from '../compile/registry.js'
import { Cursor, type Bookmark } from './cursor.js'
import { childrenOf, helperNode, isHelper, isIf, isLoop, type HelperNode, type Position } from './nodes.js'
import type { IfNode, Node, NodeList, OutputNode, SwitchNode } from './nunjucks.js'
import type { Source } from './source.js'
import { readStartTag, skipStartTag, type StartTag } from './start-tag.js'

/** Each element whose text holds no tags, with what ends it. */
const RAW_TEXT = new Map(['script', 'style', 'textarea'].map(name => [name, new RegExp(`(?=</${name}(?:[\\s/>]|$))`, 'gi')]))
/** What stands in these is not loaded with the page, so it is no child of the helper around them. */
const INERT = new Set(['noscript', 'template'])
const TEXT = { mode: 'text' } as const
const COMMENT = { mode: 'until', end: /--!?>/g } as const

/** The start of a tag that is no helper so far. An attribute can still make it one. */
interface PlainTag {
  name: string
  list: List
  start: Bookmark
}

type State =
  | typeof TEXT
  | { mode: 'until', end: RegExp }
  | { mode: 'tag', tag: PlainTag }
  | { mode: 'value', tag: PlainTag, end?: RegExp }

/** A list of siblings that is being rebuilt. */
interface List {
  cursor: Cursor
  /** Where nodes go now: the body of the innermost helper that opened in this list, or the list's own result. */
  output: Node[]
  /** All before this mark is in an output. */
  copied: Bookmark
  /** An attribute inside a statement showed that this tag is a helper. */
  found?: [PlainTag, Tag] | undefined
}

/** A helper whose end tag is still to come. These never change, so a branch can go back to an earlier one. */
interface Open {
  readonly node: HelperNode
  readonly list: List | undefined
  readonly outerOutput: Node[]
  /** How many plain elements of the helper's name are open in it. */
  readonly namesakes: number
  readonly inert: number
  readonly parent: Open | undefined
}

/** With one of these, a scan goes on after an error. Its tree is then good for finding more problems, and not for rendering. */
export interface Observer {
  /** `damaged` is a helper whose attributes or body had to be guessed. */
  report (error: TagHelpersError, damaged?: HelperNode): void
  /** A `th-` attribute that no helper takes, on an element that is no helper so far. */
  plainAttribute (element: string, attribute: string, at: Position): void
}

export function scan (root: NodeList, source: Source, registry: Registry, observer?: Observer): void {
  new Scanner(source, registry, observer).list(root)
}

class Scanner {
  #state: State = TEXT
  #open: Open | undefined
  readonly #active = new Set<List>()
  /** The names of helpers that an error was reported for. An end tag of theirs that is left over is part of that error. */
  readonly #abandoned = new Set<string>()

  constructor (private readonly source: Source, private readonly registry: Registry, private readonly observer: Observer | undefined) {}

  list (parent: NodeList): void {
    const result: Node[] = []
    const cursor = new Cursor(parent.children, this.source)
    const list: List = { cursor, output: result, copied: cursor.mark() }
    this.#active.add(list)
    while (cursor.node !== undefined) {
      if (cursor.text === undefined) this.#node(cursor.node)
      if (list.found) this.#startHelper(...list.found)
      else if (cursor.text === undefined || !this.#step(list)) cursor.nextNode()
    }
    this.#active.delete(list)
    while (this.#open?.list === list) this.#abandon(list, cursor.mark())
    this.#copy(list, cursor.mark())
    parent.children = result
  }

  #node (node: Node): void {
    if (node.typename === 'Output' && this.#state.mode === 'value') {
      (node as OutputNode).inAttribute = true
      this.#state = { end: /(?=[\s>])/g, ...this.#state }
    }
    if (isIf(node) || isLoop(node)) this.#branches([(node as IfNode).body, (node as IfNode).else_])
    else if (node.typename === 'Switch') this.#branches([...(node as SwitchNode).cases.map(({ body }) => body), (node as SwitchNode).default])
    else if (node.typename === 'Macro' || node.typename === 'Set') this.#aside(() => this.#below(node))
    else if (isHelper(node)) this.#aside(() => this.#blockTag(node))
    else if (node.typename === 'NodeList') this.list(node as NodeList)
    else this.#below(node)
  }

  /** Looks for bodies in a statement or an expression, as `call` and `filter` have. */
  #below (node: Node): void {
    const { args } = node as { args?: Node }
    for (const child of childrenOf(node)) {
      if (child.typename === 'NodeList' && child !== args) this.list(child as NodeList)
      else this.#below(child)
    }
  }

  /** Each branch starts from the same state; what follows goes on from the first. */
  #branches (branches: Array<Node | null>): void {
    const [first, ...others] = branches
    for (const branch of others) if (branch) this.#aside(() => this.#node(branch))
    const before = this.#state
    if (first) this.#node(first)
    // A comment that is opened on a condition may as well not be.
    if (before === TEXT && this.#state === COMMENT) this.#state = TEXT
  }

  #aside (scanBody: () => void): void {
    const state = this.#state
    const open = this.#open
    scanBody()
    this.#state = state
    this.#open = open
  }

  #blockTag (node: HelperNode): void {
    this.#below(node.attributes)
    this.#open = { node, list: undefined, outerOutput: [], namesakes: 0, inert: 0, parent: this.#open }
    this.list(node.body)
  }

  /** Reads on in the text at the cursor. Gives false when that text is used up. */
  #step (list: List): boolean {
    const state = this.#state
    const { cursor } = list
    if (state.mode === 'text') return this.#inText(list)
    if (state.mode === 'tag') return this.#inTag(cursor, state.tag)
    if (state.mode === 'until') {
      if (!cursor.match(state.end)) return false
      this.#state = TEXT
    } else if (state.end === undefined) {
      const opener = cursor.match(/["']|(?=\S)/g)?.[0]
      if (opener === undefined) return false
      this.#state = { ...state, end: opener === '"' ? /"/g : opener === '\'' ? /'/g : /(?=[\s>])/g }
    } else {
      if (!cursor.match(state.end)) return false
      this.#state = { mode: 'tag', tag: state.tag }
    }
    return true
  }

  #inText (list: List): boolean {
    const { cursor } = list
    const match = cursor.match(/<(?:!(?=--)|(\/?)([a-z][^\s/<>]*)|$)/gi)
    if (match === null) return false
    const name = match[2]?.toLowerCase() ?? ''
    const tag: PlainTag = { name, list, start: { index: cursor.index, offset: match.index } }
    if (match[0] === '<!') {
      this.#state = COMMENT
    } else if (match[1] === '/') {
      this.#endTag(tag)
    } else {
      const child = this.#open?.inert === 0 ? this.#open.node.tag.children?.get(name) : undefined
      const helper = cursor.verbatim ? undefined : child ?? this.registry.element(name)
      if (helper === undefined) this.#state = { mode: 'tag', tag }
      else this.#startHelper(tag, helper)
    }
    return true
  }

  #inTag (cursor: Cursor, tag: PlainTag): boolean {
    const word = cursor.match(/\/?>|=|(?=<)|[^\s/<=>]+/g)?.[0]
    if (word === undefined) return false
    if (word === '=') {
      this.#state = { mode: 'value', tag }
    } else if (word === '>') {
      this.#enter(tag.name)
      if (!isVoid(tag.name)) this.#open = counted(this.#open, tag.name, 1)
    } else if (word === '/>' || word === '') {
      // A `<` here means that this was no tag after all, as in `a<b`.
      this.#state = TEXT
    } else if (!cursor.verbatim) {
      const helper = this.registry.attribute(tag.name, word.toLowerCase())
      if (helper !== undefined) this.#promote(tag, helper, cursor, word)
      else if (this.observer !== undefined && /^th-/i.test(word)) this.observer.plainAttribute(tag.name, word.toLowerCase(), cursor.before(word))
    }
    return true
  }

  #promote (tag: PlainTag, helper: Tag, cursor: Cursor, attribute: string): void {
    if (!this.#active.has(tag.list) || tag.name === '') {
      const problem = `\`${attribute}\` stands on a tag whose name is computed.`
      return this.#fail(this.source.errorAt(cursor.before(attribute), fault('FST_TH_SYNTAX', problem, 'Write the whole tag out, in each branch if need be.')))
    }
    tag.list.found ??= [tag, helper]
  }

  #startHelper ({ name, list, start }: PlainTag, tag: Tag): void {
    const { cursor } = list
    const at = cursor.position(start)
    list.found = undefined
    this.#copy(list, start)
    cursor.moveTo({ index: start.index, offset: start.offset + 1 + name.length })
    const node = helperNode(at, name, tag, [], [])
    const { attributes, selfClosing } = this.#startTag(cursor, node)
    node.attributes.children = attributes
    list.output.push(node)
    list.copied = cursor.mark()
    this.#state = TEXT
    if (selfClosing || isVoid(name)) return
    this.#open = { node, list, outerOutput: list.output, namesakes: 0, inert: 0, parent: this.#open }
    list.output = node.body.children
    this.#enter(name)
  }

  #startTag (cursor: Cursor, node: HelperNode): StartTag {
    const start = cursor.mark()
    try {
      return readStartTag(cursor, node.name, node)
    } catch (error) {
      if (!isFault(error)) throw error
      this.#fail(error, node)
      cursor.moveTo(start)
      return skipStartTag(cursor, node)
    }
  }

  #endTag ({ name, list, start }: PlainTag): void {
    const { cursor } = list
    const innermost = this.#open
    let open = innermost
    while (open !== undefined && (open.node.name !== name || open.list === undefined)) open = open.parent
    if (open === undefined || open.namesakes > 0 || cursor.verbatim) {
      if (open === undefined && !cursor.verbatim && this.registry.element(name) && !this.#abandoned.has(name)) {
        this.#fail(this.source.errorAt(cursor.position(start), fault('FST_TH_SYNTAX', `</${name}> closes nothing.`, `Remove it, or add its <${name}>.`)))
      }
      this.#open = counted(innermost, name, -1)
      return
    }
    while (this.#open !== open && this.#open!.list === list) this.#abandon(list, start)
    if (this.#open !== open || open.list !== list) return this.#unclosed((this.#open!.list === undefined ? open : this.#open!).node)
    if (!cursor.match(/\s*>/y)) this.#unclosed(open.node)
    this.#close(list, start, cursor.mark())
  }

  /** Ends the innermost helper's body at `end`. What lies between that and `next` is its end tag. */
  #close (list: List, end: Bookmark, next: Bookmark): void {
    this.#copy(list, end)
    list.copied = next
    list.output = this.#open!.outerOutput
    this.#open = this.#open!.parent
  }

  #abandon (list: List, end: Bookmark): void {
    this.#unclosed(this.#open!.node)
    this.#close(list, end, end)
  }

  /** Sets the state for the content of an element. */
  #enter (name: string): void {
    const end = RAW_TEXT.get(name)
    this.#state = end === undefined ? TEXT : { mode: 'until', end }
  }

  #copy (list: List, to: Bookmark): void {
    for (const node of list.cursor.slice(list.copied, to)) list.output.push(node)
  }

  #unclosed (node: HelperNode): void {
    const fix = `Add </${node.name}> inside the same block, \`if\` or \`for\`, or write <${node.name} … />.`
    this.#fail(this.source.errorAt(node, fault('FST_TH_UNCLOSED_TAG', `<${node.name}> is not closed.`, fix)), node)
  }

  #fail (error: TagHelpersError, damaged?: HelperNode): void {
    if (this.observer === undefined) throw error
    if (damaged !== undefined) this.#abandoned.add(damaged.name)
    this.observer.report(error, damaged)
  }
}

/** Counts a plain start or end tag for the helper whose own end tag it must not be taken for. */
function counted (open: Open | undefined, name: string, change: number): Open | undefined {
  if (open === undefined) return undefined
  if (open.node.name === name) return { ...open, namesakes: Math.max(0, open.namesakes + change) }
  if (INERT.has(name) && open.node.tag.children) return { ...open, inert: Math.max(0, open.inert + change) }
  const parent = counted(open.parent, name, change)
  return parent === open.parent ? open : { ...open, parent }
}
