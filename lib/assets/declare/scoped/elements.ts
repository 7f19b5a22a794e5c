// Writes a scope's attribute into each element of a template's tree, and tells the helper tags in it of the scope.
import { IN_TEXT, Tokenizer, type Token } from '../../../html/tokenizer.js'
import type { StyleScope } from '../../../template/compile/style-scope.js'
import type { HelperNode, Node, NodeList, TextNode } from '../../../template/parse/nodes.js'
import { childrenOf, isHelper, isIf, isLoop } from '../../../template/parse/tree.js'

/** These show nothing. */
export const UNSTYLED = new Set(['base', 'head', 'link', 'meta', 'script', 'style', 'title'])

/** Their bodies are assets, which are known by their text. */
const ASSET_TAGS = new Set(['scripts', 'styles'])
/** What stands in a `{% filter %}` of these is shown as code. */
const ESCAPING = new Set(['e', 'escape', 'forceescape'])

export function markElements (tree: NodeList, scope: StyleScope): void {
  new ElementMarker(scope).visit(tree)
}

/** It follows the tree as the scanner of helper tags does: each branch starts where the statement does. */
class ElementMarker {
  readonly #html = new Tokenizer()
  /** The start tag that is open has a computed name, as `<h{{ level }}>` has, and gets the attribute at its end. */
  #marksAtEnd = false

  constructor (private readonly scope: StyleScope) {}

  visit (node: Node): void {
    if (node.typename === 'TemplateData') this.#text(node)
    else if (node.typename === 'Output') this.#output(node.children)
    else if (isIf(node) || isLoop(node)) this.#branches([node.body, node.else_])
    else if (node.typename === 'Switch') this.#branches([...node.cases.map(({ body }) => body), node.default])
    else if (node.typename === 'Macro' || node.typename === 'Set') this.#aside(() => this.#children(node))
    else if (isHelper(node)) this.#aside(() => this.#helper(node))
    else if (node.typename !== 'Filter' || !ESCAPING.has(node.name.value)) this.#children(node)
  }

  #children (node: Node): void {
    for (const child of childrenOf(node)) this.visit(child)
  }

  #output (children: Node[]): void {
    for (const child of children) {
      if (child.typename !== 'TemplateData') this.#html.interrupt()
      this.visit(child)
    }
  }

  #helper (node: HelperNode): void {
    node.styleScope = this.scope
    if (ASSET_TAGS.has(node.name)) return

    if (this.#html.state.mode === 'text') this.#html.enter(node.name)
    this.visit(node.body)
  }

  #branches ([first, ...others]: Array<Node | null>): void {
    let anyMarksAtEnd = false

    for (const branch of others.filter(other => other !== null)) {
      this.#aside(() => {
        this.visit(branch)
        anyMarksAtEnd ||= this.#marksAtEnd
      })
    }

    const wasInText = this.#html.state.mode === 'text'
    if (first) this.visit(first)
    if (wasInText && this.#html.state.mode === 'comment') this.#html.state = IN_TEXT
    this.#marksAtEnd ||= anyMarksAtEnd && this.#html.state.mode !== 'text'
  }

  #aside (visit: () => void): void {
    const { state } = this.#html
    const marksAtEnd = this.#marksAtEnd

    visit()
    this.#html.state = state
    this.#marksAtEnd = marksAtEnd
  }

  #text (node: TextNode): void {
    const text = node.value
    let result = ''
    let done = 0

    this.#html.feed(text)
    for (let token = this.#html.next(); token !== undefined; token = this.#html.next()) {
      const at = this.#placeFor(token, text)
      if (at === undefined) continue

      result += text.slice(done, at) + this.scope.attributes
      done = at
    }
    node.value = result + text.slice(done)
  }

  /** Where the attribute goes, if it goes at this token. */
  #placeFor ({ kind, name, start, end }: Token, text: string): number | undefined {
    if (kind === 'start-tag') {
      const isStyled = !UNSTYLED.has(name)
      this.#marksAtEnd = isStyled && end === text.length
      return isStyled && !this.#marksAtEnd ? end : undefined
    }

    if (kind === 'attribute' || kind === 'value') return undefined
    if (kind === 'tag-end' && name === 'title') this.#html.skipContent(name)

    const isDue = this.#marksAtEnd && (kind === 'tag-end' || kind === 'self-closing')
    this.#marksAtEnd = false
    return isDue ? start : undefined
  }
}
