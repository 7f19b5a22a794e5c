// The templates that others name with a fixed name. The compiler reads them ahead of time, to make their use cheap.
import { isFault } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import type { FixedTemplates } from '../compile/host.js'
import type { ParsedTemplate } from '../compile/inlining.js'
import type { NodeList } from '../parse/nodes.js'
import type { Source } from '../parse/source.js'
import type { Templates } from './templates.js'

interface Parser {
  parse (source: Source): NodeList
  transform (tree: NodeList, source: Source): NodeList
}

export class FixedFiles implements FixedTemplates {
  /** Null for a file that does not parse. The render that gets to it reports that. */
  readonly #parsed = new WeakMap<Source, ParsedTemplate | null>()

  constructor (private readonly templates: Templates, private readonly parser: Parser) {}

  parsed (names: string[], from: Source, maxLength: number): ParsedTemplate | undefined {
    const source = unlessFault(() => this.templates.certainSource(names, from))
    if (source === undefined || source.text.length > maxLength) return undefined

    return getOrMake(this.#parsed, source, () => unlessFault(() => this.#parse(source)) ?? null) ?? undefined
  }

  #parse (source: Source): ParsedTemplate {
    const { parser } = this
    return { source, tree: parser.transform(parser.parse(source), source) }
  }
}

function unlessFault<T> (work: () => T): T | undefined {
  try {
    return work()
  } catch (error) {
    if (isFault(error)) return undefined
    throw error
  }
}
