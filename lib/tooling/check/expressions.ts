// Checks the filters, tests and functions in a template against those that are registered.
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { BinaryNode, CallNode, FilterNode, Node } from '../../template/parse/nodes.js'
import { findNode, importNames, isName, setNames } from '../../template/parse/tree.js'
import { unknownFilter } from '../../template/render/filters.js'
import type { FileCheck } from './file-check.js'

export function checkFilter (check: FileCheck, node: FilterNode): void {
  const { engine: { env }, knowsApp } = check.project
  const name = node.name.value
  if (env.filters[name] !== undefined) return

  if (knowsApp) check.attempt(node, () => unknownFilter(env, name))
  else check.passOver(`the filter \`${name}\``)
}

/** `value is odd`, or `value is divisibleby(3)`. */
export function checkTest (check: FileCheck, { right }: BinaryNode): void {
  const { engine: { env }, knowsApp } = check.project
  const test = right.typename === 'FunCall' ? right.name : right
  // Nunjucks reads the test `null` as a literal.
  const name = String('value' in test ? test.value : undefined)
  if (env.tests[name] !== undefined) return
  if (!knowsApp) return check.passOver(`the test \`${name}\``)

  const fix = didYouMean(name, Object.keys(env.tests), 'Add it in `options.onConfigure`.')
  check.report(test, fault('FST_TH_RENDER', `There is no test \`${name}\`.`, fix))
}

/** Hands the literal arguments of a call to the `check` of the registered function. */
export function checkCall (check: FileCheck, { name: callee, args }: CallNode): void {
  if (callee.typename !== 'Symbol') return

  const checkArguments = check.project.engine.functions.get(callee.value)?.check
  if (checkArguments === undefined || isShadowed(check, callee.value)) return

  const values = args.children.map(argument => argument.typename === 'Literal' ? argument.value : undefined)
  check.attempt(callee, () => checkArguments(...values as never[]))
}

/** The app's or the template's own function of that name wins over the registered one. */
function isShadowed ({ project, file }: FileCheck, name: string): boolean {
  const shared: Array<Record<string, unknown>> = [
    project.engine.env.globals,
    Object(project.views.settings.given.defaultContext)
  ]
  if (shared.some(variables => typeof variables[name] === 'function')) return true
  return findNode(file.tree, node => defines(node, name)) !== undefined
}

function defines (node: Node, name: string): boolean {
  switch (node.typename) {
    case 'Macro': return [node.name, ...node.args.children].some(symbol => isName(symbol, name))
    case 'Set': return setNames(node).includes(name)
    case 'FromImport': return importNames(node).some(([, alias]) => alias === name)
    default: return false
  }
}
