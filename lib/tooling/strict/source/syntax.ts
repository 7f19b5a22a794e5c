// Indexes a source file in one pass, with no types, so that the type checker is asked about few nodes.
import { resolve } from 'node:path'
import type ts from 'typescript'
import { getOrMake } from '../../../support/maps.js'
import type { Declaration } from '../types/value.js'
import type { TypeScript } from './typescript.js'

export type Property = ts.PropertyAssignment | ts.ShorthandPropertyAssignment

export interface FileSyntax {
  /** By the name of the function or method. */
  readonly calls: Map<string, ts.CallExpression[]>
  /** The properties of object literals, by name. */
  readonly properties: Map<string, Property[]>
  /** Each `x.locals`, and each `locals` that is taken out of an object. */
  readonly locals: ts.Node[]
  /** Properties that are assigned where no type learns of them: in JavaScript, or behind a cast. */
  readonly assigned: Set<string>
  /** Variables that get properties whose names are not known. */
  readonly extended: ts.Identifier[]
  /** The module that each imported name comes from. */
  readonly imports: Map<string, string>
  readonly modules: Set<string>
}

const known = new WeakMap<ts.SourceFile, FileSyntax>()

export function syntaxOf (ts: TypeScript, file: ts.SourceFile): FileSyntax {
  return getOrMake(known, file, () => readSyntax(ts, file))
}

export function placeOf (node: ts.Node): Declaration {
  const file = node.getSourceFile()
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart())
  return { path: resolve(file.fileName), line: line + 1, column: character + 1 }
}

export function isJavaScript (node: ts.Node): boolean {
  return /\.[cm]?jsx?$/.test(node.getSourceFile().fileName)
}

/** `f` for `f()` and for `a.f()`. */
export function calleeName (ts: TypeScript, { expression }: ts.CallExpression): string | undefined {
  if (ts.isPropertyAccessExpression(expression)) return expression.name.text
  return ts.isIdentifier(expression) ? expression.text : undefined
}

export function propertyName (ts: TypeScript, { name }: ts.ObjectLiteralElementLike): string | undefined {
  return name !== undefined && (ts.isIdentifier(name) || ts.isStringLiteralLike(name)) ? name.text : undefined
}

export function initializerOf (ts: TypeScript, property: Property): ts.Expression {
  return ts.isPropertyAssignment(property) ? property.initializer : property.name
}

/** Whether a node only wraps an expression: brackets, `as`, `satisfies` or `!`. */
export function isWrapper (ts: TypeScript, node: ts.Node): node is ts.Expression & { expression: ts.Expression } {
  return ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) || ts.isTypeAssertionExpression(node)
}

export function unwrapped (ts: TypeScript, node: ts.Expression): ts.Expression {
  return isWrapper(ts, node) ? unwrapped(ts, node.expression) : node
}

export function isAssignment (ts: TypeScript, node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false

  const { kind } = node.operatorToken
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment
}

export function isObjectAssign (ts: TypeScript, node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && calleeName(ts, node) === 'assign' && node.expression.getText() === 'Object.assign'
}

/** The module of `import('x')` or `require('x')`. */
export function loadedModule (ts: TypeScript, node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined

  const [name] = node.arguments
  const isLoad = node.expression.kind === ts.SyntaxKind.ImportKeyword || calleeName(ts, node) === 'require'
  return isLoad && name !== undefined && ts.isStringLiteralLike(name) ? name.text : undefined
}

function readSyntax (ts: TypeScript, file: ts.SourceFile): FileSyntax {
  const syntax: FileSyntax = {
    calls: new Map(),
    properties: new Map(),
    locals: [],
    assigned: new Set(),
    extended: [],
    imports: new Map(),
    modules: new Set()
  }

  function add<Item> (map: Map<string, Item[]>, name: string | undefined, item: Item): void {
    if (name !== undefined) getOrMake(map, name, () => []).push(item)
  }

  function noteExtended (target: ts.Expression | undefined): void {
    const variable = target && unwrapped(ts, target)
    if (variable !== undefined && ts.isIdentifier(variable)) syntax.extended.push(variable)
  }

  function noteAssignment (target: ts.Expression): void {
    if (!ts.isPropertyAccessExpression(target) && !ts.isElementAccessExpression(target)) return
    if (!isJavaScript(file) && !isWrapper(ts, target.expression)) return
    // TypeScript learns of the first, and locals.ts of the second.
    if (/^this$|\.locals$/.test(target.expression.getText())) return

    if (ts.isPropertyAccessExpression(target)) syntax.assigned.add(target.name.text)
    else noteExtended(target.expression)
  }

  function noteImport (names: ts.Node | undefined, module: string | undefined): void {
    if (module === undefined) return

    syntax.modules.add(module)
    if (names !== undefined && ts.isIdentifier(names)) syntax.imports.set(names.text, module)
    else names?.forEachChild(child => noteImport(child, module))
  }

  function visit (node: ts.Node): void {
    if (ts.isCallExpression(node)) {
      add(syntax.calls, calleeName(ts, node), node)
      noteImport(ts.isVariableDeclaration(node.parent) ? node.parent.name : undefined, loadedModule(ts, node))
      if (isObjectAssign(ts, node)) noteExtended(node.arguments[0])
    } else if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node)) {
      add(syntax.properties, propertyName(ts, node), node)
    } else if (ts.isPropertyAccessExpression(node) || ts.isBindingElement(node)) {
      const name = ts.isBindingElement(node) ? node.propertyName ?? node.name : node.name
      if (ts.isIdentifier(name) && name.text === 'locals') syntax.locals.push(node)
    } else if (isAssignment(ts, node)) {
      noteAssignment(node.left)
    } else if (ts.isImportDeclaration(node) && ts.isStringLiteral(node.moduleSpecifier)) {
      noteImport(node.importClause, node.moduleSpecifier.text)
    }
    node.forEachChild(visit)
  }

  visit(file)
  return syntax
}
