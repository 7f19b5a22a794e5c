// Reads `{% import type { Product } from "../src/db.js" %}`, which only the checker has a use for.
import { fault } from '../../support/errors.js'
import type { ImportedType, Node, NodeList, Position, TypeImport } from './nodes.js'
import type { Parser, Token } from './nunjucks.js'
import type { Source } from './source.js'
import { listNode, walk } from './tree.js'

/** `{% import type as forms %}` is Nunjucks's own: it imports the template that the variable `type` names. */
const AFTER_IMPORT = /\s+type(?:\s*[{*]|\s+[^\s"']+\s+from\s*["'])/y
const REST_OF_LINE = /[ \t]*\r?\n/y
const NAME = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u

export function typeImportOf (node: Node): TypeImport | undefined {
  return node.typename === 'NodeList' ? node.typeImport : undefined
}

/** The imports of types in a template, wherever they stand. */
export function typeImportsOf (tree: Node): TypeImport[] {
  const imports: TypeImport[] = []
  walk(tree, node => {
    const found = typeImportOf(node)
    if (found !== undefined) imports.push(found)
  })
  return imports
}

/** For a parser that has peeked at the word `import`. */
export function isAtTypeImport (parser: Parser, source: Source): boolean {
  AFTER_IMPORT.lastIndex = parser.tokens.index
  return AFTER_IMPORT.test(source.text)
}

/** Its node is an empty list, so nothing after the parser has to know of it. */
export function parseTypeImport (parser: Parser, at: Position, source: Source): NodeList {
  const typeImport = new ImportReader(parser, source).read()
  const { lineno } = parser.advanceAfterBlockEnd('import')

  // A line that holds only the import prints nothing. Under `trimBlocks` its line break is gone already.
  REST_OF_LINE.lastIndex = parser.tokens.index
  const rest = REST_OF_LINE.exec(source.text)?.[0] ?? ''
  if (at.colno === 0 && parser.tokens.lineno === lineno) parser.tokens.forwardN(rest.length)

  return Object.assign(listNode([]), { lineno: at.lineno, colno: at.colno, typeImport })
}

class ImportReader {
  constructor (private readonly parser: Parser, private readonly source: Source) {}

  read (): TypeImport {
    const start = this.source.offsetOf(this.#expect('import'))
    this.#expect('type')
    const names = this.#names()
    this.#expect('from')

    const module = this.#next()
    if (module.type !== 'string') throw this.#wrong(module, 'the path of a module, in quotes')

    const text = this.source.text.slice(start, this.parser.tokens.index)
    return { text, start, names, from: module.value, fromAt: positionOf(module) }
  }

  #names (): ImportedType[] {
    if (this.parser.skip('left-curly')) return this.#list()

    const isNamespace = this.parser.skipValue('operator', '*')
    if (isNamespace) this.#expect('as')

    const local = this.#name()
    return [{ name: local.value, imported: isNamespace ? '*' : 'default', at: positionOf(local) }]
  }

  #list (): ImportedType[] {
    const names: ImportedType[] = []

    while (!this.parser.skip('right-curly')) {
      const imported = this.#name()
      const local = this.parser.skipValue('symbol', 'as') ? this.#name() : imported
      names.push({ name: local.value, imported: imported.value, at: positionOf(imported) })

      if (this.parser.peekToken()?.type !== 'right-curly') this.#expect(',')
    }
    return names
  }

  #name (): Token {
    const token = this.#next()
    if (token.type !== 'symbol' || !NAME.test(token.value)) throw this.#wrong(token, 'the name of a type')
    return token
  }

  #expect (text: string): Token {
    const token = this.#next()
    if (token.type === 'string' || token.value !== text) throw this.#wrong(token, `\`${text}\``)
    return token
  }

  #next (): Token {
    return this.parser.nextToken() ?? this.parser.fail('the tag has no end')
  }

  #wrong (at: Position, expected: string): Error {
    const problem = `{% import type %} does not parse. It needs ${expected} here.`
    const fix = 'Write it as in TypeScript: {% import type { Product } from "../src/db.js" %}.'
    return this.source.errorAt(at, fault('FST_TH_SYNTAX', problem, fix))
  }
}

function positionOf ({ lineno, colno }: Position): Position {
  return { lineno, colno }
}
