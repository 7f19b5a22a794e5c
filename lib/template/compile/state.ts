// Knows the calls by which a template changes something, such as `rows.push(row)` or `cycler.next()`.
// Statements around them must run in the order in which they are written.
import type { Node } from '../parse/nodes.js'
import { findNode, isName, stringOf } from '../parse/tree.js'

/** Those of lists, maps, sets and cyclers, and those that Jinja compat adds. */
const CHANGING_METHODS = new Set([
  'add', 'append', 'clear', 'delete', 'insert', 'next', 'pop', 'push', 'remove', 'reset', 'reverse', 'set',
  'setdefault', 'shift', 'sort', 'splice', 'unshift', 'update'
])

/** For a call that changes an object: the variable through which it reaches that, or an empty name. */
export function changedBy (node: Node): string | undefined {
  if (node.typename !== 'FunCall' || node.name.typename !== 'LookupVal') return undefined
  if (!CHANGING_METHODS.has(stringOf(node.name.val) ?? '')) return undefined

  let { target } = node.name
  while (target.typename === 'LookupVal') target = target.target
  return target.typename === 'Symbol' ? target.value : ''
}

export function hasState (root: Node): boolean {
  const isJoiner = (node: Node): boolean => node.typename === 'FunCall' && isName(node.name, 'joiner')
  return findNode(root, node => changedBy(node) !== undefined || isJoiner(node)) !== undefined
}

/** Whether it changes an object that none of the variables in `own` holds. */
export function changesOthers (root: Node, own: ReadonlySet<string>): boolean {
  return findNode(root, node => {
    const name = changedBy(node)
    return name !== undefined && !own.has(name)
  }) !== undefined
}
