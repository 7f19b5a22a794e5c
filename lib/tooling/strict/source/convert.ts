// Turns TypeScript's types into the checker's values, one level at a time and only when a template asks.
import type ts from 'typescript'
import { getOrMake } from '../../../support/maps.js'
import {
  BOOLEAN, literal, MARKUP, newKey, NOTHING, NUMBER, STRING, TEXT, tupleOf, union, UNKNOWN,
  type FunctionShape, type ListShape, type Member, type ObjectShape, type Signature, type Value
} from '../types/value.js'
import { isJavaScript, placeOf, syntaxOf } from './syntax.js'
import type { TypeScript } from './typescript.js'

const MARKUP_TYPES = ['Markup', 'Html', 'SafeString']
/** How TypeScript starts the name of a property whose key is a symbol, or which is private. */
const HIDDEN = /^(?:__[@#]|#)/

export class Converter {
  readonly #values = new Map<ts.Type, Value>()

  /** `assigned` are properties that any object may have, though its type does not say so. */
  constructor (
    private readonly ts: TypeScript,
    private readonly checker: ts.TypeChecker,
    readonly assigned: ReadonlySet<string>
  ) {}

  convert (type: ts.Type): Value {
    return getOrMake(this.#values, type, () => this.#convert(type))
  }

  #convert (type: ts.Type): Value {
    const { TypeFlags } = this.ts
    if (type.isUnion()) return union(type.types.map(each => this.convert(each)))
    if (type.isStringLiteral() || type.isNumberLiteral()) return literal(type.value)
    if (type.flags & TypeFlags.StringLike) return STRING
    if (type.flags & (TypeFlags.NumberLike | TypeFlags.BigIntLike)) return NUMBER
    if (type.flags & TypeFlags.BooleanLike) return BOOLEAN
    if (type.flags & (TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void)) return NOTHING
    if (type.isIntersection()) return this.#intersection(type)
    return type.flags & TypeFlags.Object ? this.#object(type) : UNKNOWN
  }

  /** A branded string is a string, and what has a type parameter in it may have anything. */
  #intersection (type: ts.IntersectionType): Value {
    const { TypeFlags } = this.ts
    const other = type.types.find(({ flags }) => !(flags & (TypeFlags.Object | TypeFlags.NonPrimitive)))
    return other === undefined ? this.#object(type) : this.convert(other)
  }

  #object (type: ts.Type): Value {
    const { checker } = this
    if (checker.isArrayType(type) || checker.isTupleType(type)) return [this.#list(type as ts.TypeReference)]
    if (type.getCallSignatures().length > 0) return [this.#function(type)]

    const name = type.getSymbol()?.name ?? ''
    if (MARKUP_TYPES.includes(name) && type.getProperty('length') !== undefined) return MARKUP

    // `{}` and `Object` are the types of any value.
    const isEmpty = type.getProperties().length === 0 && checker.getIndexInfosOfType(type).length === 0
    return isEmpty || name === 'Object' || name === 'Function' ? UNKNOWN : [this.#record(type)]
  }

  #list (type: ts.TypeReference): ListShape {
    const items = (): Value[] => this.checker.getTypeArguments(type).map(each => this.convert(each))
    const isTuple = this.checker.isTupleType(type)
    const isFixed = isTuple && !((type.target as ts.TupleType).combinedFlags & this.ts.ElementFlags.Variable)
    return { kind: 'list', key: newKey(), item: () => union(items()), items: isFixed ? items : undefined }
  }

  #function (type: ts.Type): FunctionShape {
    return {
      kind: 'function',
      key: newKey(),
      label: () => this.checker.typeToString(type),
      signatures: () => type.getCallSignatures().map(signature => this.#signature(signature)),
      member: name => this.#member(type, name)
    }
  }

  #record (type: ts.Type): ObjectShape {
    const all = type.getProperties().map(({ escapedName }) => String(escapedName))
    const names = type.getProperties().map(({ name }) => name).filter(name => !HIDDEN.test(name))
    const has = (symbol: string): boolean => all.some(name => name.startsWith(`__@${symbol}`))

    return {
      kind: 'object',
      key: newKey(),
      label: () => this.checker.typeToString(type),
      names: () => names,
      member: name => this.#member(type, name),
      rest: () => this.#rest(type),
      item: () => has('iterator') || names.includes('length') ? this.#item(type) : undefined,
      // The type of an error does not list its `toString`.
      isPrintable: () => has('toPrimitive') || names.includes('toString') || names.includes('stack')
    }
  }

  #member (type: ts.Type, name: string): Member | undefined {
    const { checker, ts } = this
    const symbol = checker.getPropertyOfType(type, name)
    if (symbol === undefined) return this.assigned.has(name) ? { value: UNKNOWN } : undefined

    const [declaration] = symbol.declarations ?? []
    return {
      value: this.convert(checker.getTypeOfSymbol(symbol)),
      isOptional: (symbol.flags & ts.SymbolFlags.Optional) !== 0,
      declaration: () => declaration && placeOf(ts.getNameOfDeclaration(declaration) ?? declaration),
      documentation: () => ts.displayPartsToString(symbol.getDocumentationComment(checker))
    }
  }

  #rest (type: ts.Type): Value | undefined {
    const indexes = this.checker.getIndexInfosOfType(type)
    if (indexes.length > 0) return union(indexes.map(index => this.convert(index.type)))

    const parts = type.isIntersection() ? type.types : [type]
    return parts.some(part => this.#hasUnlisted(part)) ? UNKNOWN : undefined
  }

  /** The type of an object literal lacks what is spread from a dict, and what is put into it later. */
  #hasUnlisted (type: ts.Type, seen = new Set<ts.Node>()): boolean {
    const { ts } = this
    const node = this.#literalOf(type)
    if (node === undefined || seen.has(node)) return false
    seen.add(node)

    const isThis = (name: ts.Node): boolean => this.checker.getSymbolAtLocation(name)?.valueDeclaration === node.parent
    if (syntaxOf(ts, node.getSourceFile()).extended.some(isThis)) return true

    return node.properties.filter(ts.isSpreadAssignment).some(({ expression }) => {
      const spread = this.checker.getTypeAtLocation(expression)
      return (spread.isUnion() ? spread.types : [spread]).some(each => this.#isOpen(each, seen))
    })
  }

  #isOpen (type: ts.Type, seen: Set<ts.Node>): boolean {
    if (this.checker.getIndexInfosOfType(type).length > 0) return true
    return this.#literalOf(type) === undefined ? this.convert(type) === UNKNOWN : this.#hasUnlisted(type, seen)
  }

  #literalOf (type: ts.Type): ts.ObjectLiteralExpression | undefined {
    const node = type.getSymbol()?.valueDeclaration
    return node !== undefined && this.ts.isObjectLiteralExpression(node) ? node : undefined
  }

  #item (type: ts.Type): Value {
    const indexed = type.getNumberIndexType()
    if (indexed !== undefined) return this.convert(indexed)

    const name = type.getSymbol()?.name ?? ''
    if (!/^(?:Readonly)?(?:Map|Set)$|^(?:Iterable|Array|Map|Set)Iterator$|^(?:Iterable|Generator)$/.test(name)) {
      return UNKNOWN
    }

    const values = this.checker.getTypeArguments(type as ts.TypeReference).map(each => this.convert(each))
    return name.endsWith('Map') ? tupleOf(values.slice(0, 2)) : values[0] ?? UNKNOWN
  }

  #signature (signature: ts.Signature): Signature {
    const { checker, ts } = this
    const parameters: Signature['parameters'] = []

    for (const symbol of signature.parameters) {
      const node = symbol.valueDeclaration
      if (node === undefined || !ts.isParameter(node) || node.dotDotDotToken !== undefined) break

      // With no type written, a default says little of what else the function takes.
      const isStated = (node.type ?? ts.getJSDocType(node)) !== undefined
      const value = isStated ? this.convert(checker.getTypeOfSymbol(symbol)) : UNKNOWN
      const isOptional = !isStated || isJavaScript(node) || checker.isOptionalParameter(node)
      parameters.push({ name: symbol.name, value, isOptional })
    }
    return { parameters, result: () => this.#result(signature) }
  }

  /** No visitor chooses the text of a date. */
  #result (signature: ts.Signature): Value {
    const value = this.convert(signature.getReturnType())
    const owner = signature.declaration?.parent
    const isOfDate = owner !== undefined && this.ts.isInterfaceDeclaration(owner) && owner.name.text === 'Date'
    return isOfDate && value === STRING ? TEXT : value
  }
}
