// Finds the helper tags in the text of a parsed template and makes nodes of them.
//
// Working on Nunjucks's tree, it never sees the inside of an expression or a comment, leaves white-space
// control to Nunjucks, and can start each branch of an `if` from the same state.
import { isVoid } from '../../html/element.js'
import { IN_TEXT, Tokenizer, type Token } from '../../html/tokenizer.js'
import { fault, isFault, type TagHelpersError } from '../../support/errors.js'
import { Cursor, type Bookmark } from './cursor.js'
import type { KnownTags } from './known-tags.js'
import { elementNamed, isCode, isOperatorAt, isXml } from './look-alikes.js'
import { outputsInQuotes } from './loose-attributes.js'
import type { HelperNode, HtmlContext, Node, NodeList, OutputNode, Position, TagSyntax } from './nodes.js'
import {
  countPlainTag, findOpenElement, openHelper, type OpenHelper, type Siblings, type TagStart
} from './open-helpers.js'
import type { Source } from './source.js'
import { readStartTag, skipStartTag, type StartTag } from './start-tag.js'
import { childrenOf, helperNode, isHelper, isIf, isLoop } from './tree.js'

/** With one of these, a scan goes on after an error. Its tree is then good for finding more, not for rendering. */
export interface Observer {
  /** `damaged` is a helper whose attributes or body had to be guessed. */
  report (error: TagHelpersError, damaged?: HelperNode): void
  /** A `th-` attribute that no helper takes, on an element that is no helper so far. */
  plainAttribute (element: string, attribute: string, at: Position): void
}

export function scan (root: NodeList, source: Source, tags: KnownTags, observer?: Observer): void {
  new Scanner(root, source, tags, observer).list(root)
}

class Scanner {
  readonly #html: Tokenizer
  /** What stands in the value of an attribute, even if its tag is not in sight. */
  readonly #inQuotes: ReadonlySet<Node>
  /** The plain start tag that was begun last. An attribute can still make it a helper. */
  #plainTag: TagStart | undefined
  /** Of that tag: the name of its latest attribute, and the value of its `type`. */
  #attributeName = ''
  #type = ''
  #open: OpenHelper | undefined
  readonly #unfinishedLists = new Set<Siblings>()
  /** The names of helpers that an error was reported for. An end tag of theirs that is left over is no new error. */
  readonly #abandoned = new Set<string>()

  constructor (
    root: NodeList,
    private readonly source: Source,
    private readonly tags: KnownTags,
    private readonly observer?: Observer
  ) {
    this.#html = new Tokenizer({ keepsCase: isXml(source, root) })
    this.#inQuotes = isCode(source) ? new Set() : outputsInQuotes(root)
  }

  list (parent: NodeList): void {
    const result: Node[] = []
    const cursor = new Cursor(parent.children, this.source)
    const siblings: Siblings = { cursor, output: result, copied: cursor.bookmark() }

    this.#unfinishedLists.add(siblings)
    while (cursor.node !== undefined) {
      if (cursor.text === undefined) this.#statement(cursor.node)
      if (siblings.found) this.#startHelper(siblings.found.start, siblings.found.tag)
      else if (!this.#readToken(siblings)) cursor.nextNode()
    }
    this.#unfinishedLists.delete(siblings)

    while (this.#open?.siblings === siblings) this.#abandon(this.#open, siblings, cursor.bookmark())
    copyUpTo(siblings, cursor.bookmark())
    parent.children = result
  }

  #statement (node: Node): void {
    if (node.typename === 'Output') this.#expression(node)
    else if (node.typename === 'NodeList') this.list(node)
    else if (isIf(node) || isLoop(node)) this.#branches([node.body, node.else_])
    else if (node.typename === 'Switch') this.#branches([...node.cases.map(({ body }) => body), node.default])
    else if (node.typename === 'Macro' || node.typename === 'Set') this.#aside(() => this.#bodiesIn(node))
    else if (isHelper(node)) this.#aside(() => this.#blockTag(node))
    else this.#bodiesIn(node)
  }

  #expression (node: OutputNode): void {
    this.#html.interrupt()
    const { mode } = this.#html.state
    if (mode === 'value' || (mode === 'text' && this.#inQuotes.has(node))) node.inAttribute = true
    if (this.observer !== undefined) node.standsIn = this.#htmlContext()
    this.#bodiesIn(node)
  }

  #htmlContext (): HtmlContext | undefined {
    const { state } = this.#html
    if (state.mode === 'raw-text') return { element: state.element, type: this.#type }
    if (state.mode !== 'value') return undefined
    return { element: state.element, attribute: this.#attributeName, isQuoted: state.quote !== '' }
  }

  /** Looks for bodies in a statement or an expression, as `call` and `filter` have. */
  #bodiesIn (node: Node): void {
    const args = 'args' in node ? node.args : undefined
    for (const child of childrenOf(node)) {
      if (child.typename === 'NodeList' && child !== args) this.list(child)
      else this.#bodiesIn(child)
    }
  }

  /** Each branch starts from the same state; what follows goes on from the first. */
  #branches ([first, ...others]: Array<Node | null>): void {
    for (const branch of others) {
      if (branch) this.#aside(() => this.#statement(branch))
    }

    const wasInText = this.#html.state.mode === 'text'
    if (first) this.#statement(first)
    // A comment that is opened on a condition may as well not be.
    if (wasInText && this.#html.state.mode === 'comment') this.#html.state = IN_TEXT
  }

  /** Scans something that does not print here, or may not, and then goes on as if it were not there. */
  #aside (scanBody: () => void): void {
    const { state } = this.#html
    const plainTag = this.#plainTag
    const open = this.#open
    scanBody()
    this.#html.state = state
    this.#plainTag = plainTag
    this.#open = open
  }

  #blockTag (node: HelperNode): void {
    this.#bodiesIn(node.attributes)
    this.#open = openHelper(node, this.#open)
    this.list(node.body)
  }

  /** Reads on in the text at the cursor. Gives false when there is none left. */
  #readToken (siblings: Siblings): boolean {
    const { cursor } = siblings
    if (cursor.text === undefined) return false

    this.#html.feed(cursor.text, cursor.offset)
    const token = this.#html.next()
    if (token === undefined) return false

    cursor.offset = this.#html.offset
    this.#note(token, cursor.text)
    this.#take(token, siblings)
    return true
  }

  #note ({ kind, name, start, end }: Token, text: string): void {
    if (kind === 'start-tag') this.#type = ''
    else if (kind === 'attribute') this.#attributeName = name
    else if (kind === 'value' && this.#attributeName === 'type') this.#type = text.slice(start, end)
  }

  #take ({ kind, name, start: offset }: Token, siblings: Siblings): void {
    const { cursor } = siblings
    const bookmark = { index: cursor.index, offset }
    if (kind === 'start-tag') this.#startTag({ name, siblings, bookmark })
    else if (kind === 'end-tag') this.#endTag({ name, siblings, bookmark })
    else if (kind === 'attribute' && name.startsWith('th-') && !cursor.verbatim) this.#attribute(name, cursor, bookmark)
    else if (kind === 'tag-end' && !isVoid(name)) this.#open = countPlainTag(this.#open, name, 1)
  }

  #startTag (start: TagStart): void {
    const child = this.#open?.inert === 0 ? this.#open.node.tag.children?.get(start.name) : undefined
    const tag = child ?? elementNamed(this.tags, start.name, this.source)
    const { verbatim, text, offset } = start.siblings.cursor
    if (tag === undefined || verbatim || isOperatorAt(text!, offset)) this.#plainTag = start
    else this.#startHelper(start, tag)
  }

  #attribute (name: string, cursor: Cursor, bookmark: Bookmark): void {
    const start = this.#plainTag!
    const tag = this.tags.attribute(start.name, name)
    if (tag === undefined) return this.observer?.plainAttribute(start.name, name, cursor.position(bookmark))

    if (start.name === '' || !this.#unfinishedLists.has(start.siblings)) {
      const problem = `\`${name}\` stands on a tag whose name is computed.`
      const error = fault('FST_TH_SYNTAX', problem, 'Write the whole tag out, in each branch if need be.')
      return this.#fail(this.source.errorAt(cursor.position(bookmark), error))
    }
    start.siblings.found ??= { start, tag }
  }

  #startHelper ({ name, siblings, bookmark }: TagStart, tag: TagSyntax): void {
    const { cursor } = siblings
    siblings.found = undefined
    copyUpTo(siblings, bookmark)

    const node = helperNode(cursor.position(bookmark), name, tag, [], [])
    cursor.moveTo({ index: bookmark.index, offset: bookmark.offset + `<${name}`.length })
    const { attributes, selfClosing } = this.#readStartTag(cursor, node)
    node.attributes.children = attributes
    node.end = cursor.position()
    siblings.output.push(node)
    siblings.copied = cursor.bookmark()

    this.#html.state = IN_TEXT
    if (selfClosing || isVoid(name)) return
    this.#html.enter(name)
    this.#open = openHelper(node, this.#open, siblings)
    siblings.output = node.body.children
  }

  #readStartTag (cursor: Cursor, node: HelperNode): StartTag {
    const start = cursor.bookmark()
    try {
      return readStartTag(cursor, node.name, node)
    } catch (error) {
      if (!isFault(error)) throw error
      this.#fail(error, node)
      cursor.moveTo(start)
      return skipStartTag(cursor, node)
    }
  }

  #endTag (end: TagStart): void {
    const { siblings, bookmark } = end
    const { cursor } = siblings
    const helper = findOpenElement(this.#open, end.name)
    if (helper === undefined || helper.namesakes > 0 || cursor.verbatim) return this.#plainEndTag(end, helper)

    while (this.#open !== helper && this.#open?.siblings === siblings) this.#abandon(this.#open, siblings, bookmark)
    if (this.#open !== helper || helper.siblings !== siblings) {
      const innermost = this.#open?.siblings === undefined ? helper : this.#open
      return this.#unclosed(innermost.node)
    }

    if (!cursor.skip(/\s*>/y)) this.#unclosed(helper.node)
    this.#close(helper, siblings, bookmark, cursor.bookmark())
  }

  #plainEndTag ({ name, siblings: { cursor }, bookmark }: TagStart, helper: OpenHelper | undefined): void {
    const closesNothing = helper === undefined && !cursor.verbatim && elementNamed(this.tags, name, this.source)
    if (closesNothing && !this.#abandoned.has(name)) {
      const error = fault('FST_TH_SYNTAX', `</${name}> closes nothing.`, `Remove it, or add its <${name}>.`)
      this.#fail(this.source.errorAt(cursor.position(bookmark), error))
    }
    this.#open = countPlainTag(this.#open, name, -1)
  }

  /** Ends a helper's body at `end`. What lies between that and `next` is its end tag. */
  #close (helper: OpenHelper, siblings: Siblings, end: Bookmark, next: Bookmark): void {
    copyUpTo(siblings, end)
    helper.node.end = siblings.cursor.position(next)
    siblings.copied = next
    siblings.output = helper.outerOutput
    this.#open = helper.parent
  }

  #abandon (helper: OpenHelper, siblings: Siblings, end: Bookmark): void {
    this.#unclosed(helper.node)
    this.#close(helper, siblings, end, end)
  }

  #unclosed (node: HelperNode): void {
    const { name } = node
    const fix = `Add </${name}> inside the same block, \`if\` or \`for\`, or write <${name} … />.`
    this.#fail(this.source.errorAt(node, fault('FST_TH_UNCLOSED_TAG', `<${name}> is not closed.`, fix)), node)
  }

  #fail (error: TagHelpersError, damaged?: HelperNode): void {
    if (this.observer === undefined) throw error
    if (damaged !== undefined) this.#abandoned.add(damaged.name)
    this.observer.report(error, damaged)
  }
}

function copyUpTo (siblings: Siblings, to: Bookmark): void {
  for (const node of siblings.cursor.slice(siblings.copied, to)) siblings.output.push(node)
}
