// The app's source files in one program: where their calls and properties are, and the types of their expressions.
import type ts from 'typescript'
import { getOrMake } from '../../../support/maps.js'
import { stringsOf, type Value } from '../types/value.js'
import { Converter } from './convert.js'
import { syntaxOf, unwrapped, type FileSyntax, type Property } from './syntax.js'
import type { TypeScript } from './typescript.js'

export class Sources {
  readonly checker: ts.TypeChecker
  readonly files: ts.SourceFile[]
  readonly syntax: FileSyntax[]
  readonly types: Converter
  readonly #calls = new Map<string, ts.CallExpression[]>()

  constructor (readonly ts: TypeScript, readonly program: ts.Program) {
    // This gives each node its parent, so it comes first.
    this.checker = program.getTypeChecker()
    this.files = program.getSourceFiles().filter(file => {
      return !file.isDeclarationFile && !program.isSourceFileFromExternalLibrary(file)
    })
    this.syntax = this.files.map(file => syntaxOf(ts, file))
    this.types = new Converter(ts, this.checker, new Set(this.syntax.flatMap(({ assigned }) => [...assigned])))
  }

  /** The calls of each function or method of this name. */
  calls (name: string): ts.CallExpression[] {
    return getOrMake(this.#calls, name, () => this.syntax.flatMap(({ calls }) => calls.get(name) ?? []))
  }

  properties (name: string): Property[] {
    return this.syntax.flatMap(({ properties }) => properties.get(name) ?? [])
  }

  uses (module: string): boolean {
    return this.syntax.some(({ modules }) => modules.has(module))
  }

  valueOf (node: ts.Expression): Value {
    return this.types.convert(this.checker.getTypeAtLocation(node))
  }

  /** The strings that an expression can be, if all are known. */
  stringsOf (node: ts.Expression | undefined): string[] | undefined {
    if (node === undefined) return undefined

    const inner = unwrapped(this.ts, node)
    return this.ts.isStringLiteralLike(inner) ? [inner.text] : stringsOf(this.valueOf(node))
  }
}
