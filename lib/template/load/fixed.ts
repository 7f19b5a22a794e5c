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

/** A file that was read. It is parsed when that is first asked for. */
interface ReadFile {
  readonly source: Source
  /** Null if it does not parse. The render that gets to it reports that. */
  parsed?: ParsedTemplate | null
}

export class FixedFiles implements FixedTemplates {
  readonly #byPath = new Map<string, ReadFile>()

  constructor (private readonly templates: Templates, private readonly parser: Parser) {}

  clear (): void {
    this.#byPath.clear()
  }

  parsed (names: string[], from: Source, maxLength: number): ParsedTemplate | undefined {
    const file = unlessFault(() => this.#first(names, from))
    if (file === undefined || file.source.text.length > maxLength) return undefined

    const { source } = file
    const { parser } = this
    if (file.parsed === undefined) {
      file.parsed = unlessFault(() => ({ source, tree: parser.transform(parser.parse(source), source) })) ?? null
    }
    return file.parsed ?? undefined
  }

  #first (names: string[], from: Source): ReadFile | undefined {
    const path = this.templates.certainPath(names, from)
    if (path === undefined) return undefined

    return getOrMake(this.#byPath, path, () => ({ source: this.templates.read(path) }))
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
