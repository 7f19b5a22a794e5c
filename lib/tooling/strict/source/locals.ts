// Reads what the app declares for `reply.locals`, and what it assigns to it.
import type ts from 'typescript'
import { isUnknown } from '../types/value.js'
import { Variables } from '../types/variables.js'
import { variablesIn, variablesInProperties } from './data.js'
import type { Sources } from './sources.js'
import { isAssignment, isObjectAssign, isWrapper, placeOf } from './syntax.js'

export function localsOf (sources: Sources): Variables {
  const declared = declaredLocals(sources)
  const assigned = new Variables()

  for (const node of sources.syntax.flatMap(({ locals }) => locals)) readUse(sources, node, assigned)
  for (const { arguments: [name, value] } of sources.calls('decorateReply')) {
    if (sources.stringsOf(name)?.includes('locals')) assigned.addAll(variablesIn(sources, value))
  }

  // A declaration that lists its names is the whole of it, however the values get there.
  const isComplete = declared.members.size > 0 && !declared.isOpen
  for (const [name, member] of assigned.members) {
    const known = declared.members.get(name)
    if (known === undefined || isUnknown(known.value)) declared.members.set(name, member)
  }
  declared.isOpen = assigned.isOpen && !isComplete
  return declared
}

/** From each `declare module 'fastify'`, in the app or in a package. */
function declaredLocals (sources: Sources): Variables {
  const { ts, checker, program } = sources
  const variables = new Variables()

  const members = program.getSourceFiles()
    .flatMap(({ statements }) => statements.filter(ts.isModuleDeclaration))
    .flatMap(({ body }) => body !== undefined && ts.isModuleBlock(body) ? [...body.statements] : [])
    .flatMap(node => ts.isInterfaceDeclaration(node) && node.name.text === 'FastifyReply' ? [...node.members] : [])

  for (const member of members) {
    if (member.name?.getText() === 'locals') variables.spread(sources.types.convert(checker.getTypeAtLocation(member)))
  }
  return variables
}

/** `node` stands for the object, and what is around it may write to it. */
function readUse (sources: Sources, node: ts.Node, variables: Variables): void {
  const { ts } = sources
  const { parent } = node

  if (isWrapper(ts, parent)) return readUse(sources, parent, variables)

  if (isAssignment(ts, parent) && parent.left === node) {
    addAssigned(sources, parent.right, variables)
    // As in `(reply.locals ??= {}).user = user`.
    if (ts.isParenthesizedExpression(parent.parent)) readUse(sources, parent, variables)
  } else if (isObjectAssign(ts, parent)) {
    const written = parent.arguments[0] === node ? parent.arguments.slice(1) : []
    for (const each of written) addAssigned(sources, each, variables)
  } else if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
    readMember(sources, parent, variables)
  } else if (isHandedOn(sources, node)) {
    variables.isOpen = true
  }
}

function readMember (
  sources: Sources,
  access: ts.PropertyAccessExpression | ts.ElementAccessExpression,
  variables: Variables
): void {
  const { ts } = sources
  const { parent } = access
  if (!isAssignment(ts, parent) || parent.left !== access) return

  const names = ts.isPropertyAccessExpression(access) ? [access.name.text] : sources.stringsOf(access.argumentExpression)
  const member = { value: sources.valueOf(parent.right), declaration: () => placeOf(access) }
  for (const name of names ?? []) variables.add(name, member)
  if (names === undefined) variables.isOpen = true
}

/** The earlier locals in `{ ...reply.locals, user }` or `reply.locals ?? {}` bring nothing new. */
function addAssigned (sources: Sources, node: ts.Expression, variables: Variables): void {
  const { ts } = sources
  const inner = isWrapper(ts, node) ? node.expression : node
  if (inner !== node && !ts.isIdentifier(inner)) return addAssigned(sources, inner, variables)
  if (ts.isPropertyAccessExpression(node) && node.name.text === 'locals') return

  const parts = partsOf(sources, node)
  for (const part of parts ?? []) addAssigned(sources, part, variables)

  if (ts.isObjectLiteralExpression(node)) {
    const own = node.properties.filter(property => !ts.isSpreadAssignment(property))
    variables.addAll(variablesInProperties(sources, own))
  } else if (parts === undefined) {
    variables.addAll(variablesIn(sources, node))
  }
}

/** The expressions whose properties end up in this one. */
function partsOf ({ ts }: Sources, node: ts.Expression): readonly ts.Expression[] | undefined {
  if (ts.isObjectLiteralExpression(node)) return node.properties.filter(ts.isSpreadAssignment).map(each => each.expression)
  if (isObjectAssign(ts, node)) return node.arguments
  if (!ts.isBinaryExpression(node)) return undefined

  const { BarBarToken, QuestionQuestionToken } = ts.SyntaxKind
  return [BarBarToken, QuestionQuestionToken].includes(node.operatorToken.kind) ? [node.left, node.right] : undefined
}

/** Whether other code gets the object, under a name that is not followed. */
function isHandedOn ({ ts }: Sources, node: ts.Node): boolean {
  const { parent } = node
  if (ts.isBindingElement(node) || ts.isCallExpression(parent)) return true
  if (ts.isVariableDeclaration(parent)) return ts.isIdentifier(parent.name)
  return ts.isBinaryExpression(parent) && ts.isVariableDeclaration(parent.parent)
}
