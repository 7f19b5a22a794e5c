// Reads the variables that an expression in a source file gives to a template.
import type ts from 'typescript'
import { UNKNOWN } from '../types/value.js'
import { Variables } from '../types/variables.js'
import type { Sources } from './sources.js'
import { initializerOf, placeOf, propertyName } from './syntax.js'

/** For a call inside a function of the app: what one caller gives for the parameters of that function. */
export type Arguments = ReadonlyMap<ts.Node, { node: ts.Expression | undefined, outer: Arguments }>

export const NO_ARGUMENTS: Arguments = new Map()

/** An object literal is read property by property, which keeps its literals and its other properties beside an `any`. */
export function variablesIn (sources: Sources, node: ts.Expression | undefined, args = NO_ARGUMENTS): Variables {
  const { ts } = sources
  if (node === undefined) return new Variables()
  if (ts.isParenthesizedExpression(node)) return variablesIn(sources, node.expression, args)
  if (ts.isObjectLiteralExpression(node)) return variablesInProperties(sources, node.properties, args)

  if (ts.isConditionalExpression(node)) {
    return variablesIn(sources, node.whenTrue, args).addAll(variablesIn(sources, node.whenFalse, args))
  }

  const parameter = args.size === 0 ? undefined : parameterOf(sources, node)
  const given = parameter && args.get(parameter)
  if (given !== undefined) {
    return variablesIn(sources, given.node ?? parameter?.initializer, given.outer).addAll(addedTo(sources, node))
  }
  return new Variables().spread(sources.valueOf(node)).addAll(addedTo(sources, node))
}

/** The parameter that an expression is the name of. */
export function parameterOf ({ ts, checker }: Sources, node: ts.Expression): ts.ParameterDeclaration | undefined {
  const declaration = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node)?.valueDeclaration : undefined
  return declaration !== undefined && ts.isParameter(declaration) ? declaration : undefined
}

export function variablesInProperties (
  sources: Sources,
  properties: readonly ts.ObjectLiteralElementLike[],
  args = NO_ARGUMENTS
): Variables {
  const { ts } = sources
  const variables = new Variables()

  for (const property of properties) {
    if (ts.isSpreadAssignment(property)) {
      variables.addAll(variablesIn(sources, property.expression, args))
      continue
    }

    const name = propertyName(ts, property)
    const hasValue = ts.isPropertyAssignment(property) || ts.isShorthandPropertyAssignment(property)
    const value = hasValue ? sources.valueOf(initializerOf(ts, property)) : UNKNOWN
    if (name === undefined) variables.isOpen = true
    else variables.members.set(name, { value, declaration: () => placeOf(property) })
  }
  return variables
}

/** What `data.title = …` may have put into an object that was made elsewhere, unseen by its type. */
function addedTo (sources: Sources, node: ts.Expression): Variables {
  const variables = new Variables()
  const listed = new Variables().spread(sources.valueOf(node)).members

  for (const name of sources.types.assigned) {
    if (!listed.has(name)) variables.add(name, { value: UNKNOWN })
  }
  return variables
}
