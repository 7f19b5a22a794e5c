// Reads one template as far as it can be read, with all the errors in its syntax.
import { propsTag, type PropsNode } from '../../components/props-tag.js'
import { isFault, type TagHelpersError } from '../../support/errors.js'
import type { Engine } from '../../template/engine.js'
import type { HelperNode, NodeList, Position } from '../../template/parse/nodes.js'
import { guardDepth } from '../../template/parse/parser.js'
import { scan } from '../../template/parse/scanner.js'
import { locationOf, Source } from '../../template/parse/source.js'
import { isHelper, listNode } from '../../template/parse/tree.js'
import { RecoveringParser } from './parser.js'

export class TemplateFile {
  source: Source
  tree: NodeList = listNode([])
  readonly errors: TagHelpersError[] = []
  /** The block tags that only the app could explain. */
  readonly foreign = new Set<string>()
  /** The `th-` attributes that no helper took. */
  readonly plainAttributes: Array<{ element: string, attribute: string, at: Position }> = []
  readonly #guessedLines = new Set<number>()

  constructor (engine: Engine, readonly path: string, knowsApp: boolean) {
    this.source = new Source(engine.loader.nameOf(path), '', path)
    try {
      this.source = engine.loader.read(path)
      this.tree = guardDepth(this.source, () => this.#parse(engine, knowsApp))
    } catch (error) {
      this.errors.push(isFault(error) && locationOf(error) !== undefined ? error : this.source.errorAt({ lineno: 0, colno: 0 }, error))
    }
  }

  /** Whether the tree has all that the file says. If not, nothing can be concluded from what the tree lacks. */
  get isWhole (): boolean {
    return this.errors.length === 0 && this.foreign.size === 0
  }

  /** Its `{% props %}`. */
  get header (): PropsNode | undefined {
    return this.tree.children.find(node => isHelper(node) && node.tag === propsTag) as PropsNode | undefined
  }

  #parse (engine: Engine, knowsApp: boolean): NodeList {
    const { extensionsList } = engine.env
    const text = extensionsList.reduce((result, { preprocess }) => preprocess ? preprocess(result) : result, this.source.text)
    const source = text === this.source.text ? this.source : new Source(this.source.name, text, this.path)
    const tree = new RecoveringParser(source, engine.optionsFor(source), extensionsList, engine.tags, {
      report: error => this.errors.push(error),
      guessed: line => this.#guessedLines.add(line),
      foreign: knowsApp ? undefined : name => this.foreign.add(name)
    }).parseAsRoot()
    scan(tree, source, engine.tags, {
      report: (error, node) => {
        if (!this.#guessedLines.has(error.line!) && !(node && isDamaged(node))) this.errors.push(error)
        if (node !== undefined) Object.assign(node, { damaged: true })
      },
      plainAttribute: (element, attribute, at) => this.plainAttributes.push({ element, attribute, at })
    })
    return tree
  }
}

/** Whether a helper's attributes or body had to be guessed. */
export function isDamaged (node: HelperNode): boolean {
  return 'damaged' in node
}
