// Reads one template as far as it can be read, with all the errors in its syntax.
import { isPropsNode, type PropsNode } from '../../components/props-tag.js'
import type { TagHelpersError } from '../../support/errors.js'
import type { Engine } from '../../template/engine.js'
import type { NodeList, Position } from '../../template/parse/nodes.js'
import { guardDepth } from '../../template/parse/parser.js'
import { scan } from '../../template/parse/scanner.js'
import { Source, TOP } from '../../template/parse/source.js'
import { listNode } from '../../template/parse/tree.js'
import { isDamaged, markDamaged } from './damaged.js'
import { RecoveringParser } from './parser.js'

export class TemplateFile {
  source: Source
  tree: NodeList = listNode([])
  readonly errors: TagHelpersError[] = []
  /** The block tags that only the app could explain. */
  readonly unknownTags = new Set<string>()
  /** The `th-` attributes that no helper took. */
  readonly plainAttributes: Array<{ element: string, attribute: string, at: Position }> = []

  /** `unsaved` takes the place of the text on the disk. */
  constructor (engine: Engine, readonly path: string, knowsApp: boolean, unsaved?: string) {
    this.source = new Source(engine.loader.nameOf(path), '', path)
    try {
      this.source = unsaved === undefined ? engine.loader.read(path) : new Source(this.source.name, unsaved, path)
      this.tree = guardDepth(this.source, () => this.#parse(engine, knowsApp))
    } catch (error) {
      // An error that has its place already keeps it.
      this.errors.push(this.source.errorAt(TOP, error))
    }
  }

  /** Whether the tree has all that the file says. If not, nothing can be concluded from what the tree lacks. */
  get isWhole (): boolean {
    return this.errors.length === 0 && this.unknownTags.size === 0
  }

  /** Its `{% props %}`. */
  get header (): PropsNode | undefined {
    return this.tree.children.find(isPropsNode)
  }

  #parse (engine: Engine, knowsApp: boolean): NodeList {
    const source = preprocessed(engine, this.source)
    const guessedLines = new Set<number | undefined>()

    const parser = new RecoveringParser(source, engine.optionsFor(source), engine.env.extensionsList, engine.tags, {
      report: error => this.errors.push(error),
      guessed: line => guessedLines.add(line),
      passOver: knowsApp ? undefined : name => this.unknownTags.add(name)
    })
    const tree = parser.parseAsRoot()

    scan(tree, source, engine.tags, {
      report: (error, node) => {
        const followsFromEarlier = guessedLines.has(error.line) || (node !== undefined && isDamaged(node))
        if (!followsFromEarlier) this.errors.push(error)
        if (node !== undefined) markDamaged(node)
      },
      plainAttribute: (element, attribute, at) => this.plainAttributes.push({ element, attribute, at })
    })
    return tree
  }
}

/** The source as the app's Nunjucks extensions hand it to the parser. */
function preprocessed ({ env }: Engine, source: Source): Source {
  let { text } = source
  for (const { preprocess } of env.extensionsList) {
    if (preprocess) text = preprocess(text)
  }
  return text === source.text ? source : new Source(source.name, text, source.path)
}
