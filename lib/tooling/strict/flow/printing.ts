// Judges what a template prints, and what it loops over.
import type { ForNode, Node } from '../../../template/parse/nodes.js'
import { describe } from '../types/describe.js'
import { isPromise } from '../types/members.js'
import { present, type Shape, type Value } from '../types/value.js'
import { evaluate } from './expressions.js'
import { pathOf } from './guards.js'
import { mayBeInHelper } from './markup.js'
import { listNames } from './near-miss.js'
import { Slot } from './slots.js'
import { startOf } from './start.js'
import { fail, pass, type Visit } from './visit.js'

const WRONG_TYPE = 'FST_TH_WRONG_TYPE'
const AWAIT = 'Await it before it is given to the template.'

export function print (visit: Visit, node: Node): void {
  if (node.typename === 'TemplateData') return

  const shapes = present(evaluate(visit, node))
  for (const shape of shapes) {
    if (shape instanceof Slot) shape.call(visit)
  }

  if (shapes.some(shape => isPrintable(shape))) return pass(visit, node, WRONG_TYPE)
  if (shapes.length === 0 || visit.mayNotRun || mayBeInHelper(visit, node)) return

  const problem = `${subjectOf(node)} is \`${describe(shapes)}\`, which does not print as text.`
  fail(visit, node, WRONG_TYPE, () => [problem, fixForPrinting(shapes[0]!)], startOf(node))
}

export function checkLoop (visit: Visit, node: ForNode, list: Value): void {
  const shapes = present(list)
  const takesDict = node.name.typename === 'Array'

  if (shapes.some(shape => canLoop(shape, takesDict))) return pass(visit, node, WRONG_TYPE)
  if (shapes.length === 0 || visit.mayNotRun) return

  const problem = `${subjectOf(node.arr)} is \`${describe(shapes)}\`, which is no list.`
  fail(visit, node, WRONG_TYPE, () => [problem, fixForLoop(shapes[0]!)], startOf(node.arr))
}

function isPrintable (shape: Shape, isItem = false): boolean {
  if (shape.kind === 'function') return shape instanceof Slot
  // A dict of anything may be an object of any class.
  if (shape.kind === 'object') return shape.isPrintable?.() === true || isAnyObject(shape)
  if (shape.kind !== 'list' || isItem) return true

  const items = present(shape.item())
  return items.length === 0 || items.some(item => isPrintable(item, true))
}

function isAnyObject (shape: Shape): boolean {
  return shape.kind === 'object' && shape.names().length === 0 && shape.rest?.()?.[0]?.kind === 'unknown'
}

function canLoop (shape: Shape, takesDict: boolean): boolean {
  // Nunjucks goes through the letters of a string, which is meant only where the template has made it.
  if (shape.kind === 'string') return !shape.isFree
  if (shape.kind !== 'object') return shape.kind === 'unknown' || shape.kind === 'list'
  return !isPromise(shape) && (takesDict || shape.item?.() !== undefined || isAnyObject(shape))
}

function subjectOf (node: Node): string {
  const path = pathOf(node)
  return path === undefined ? 'This' : `\`${path}\``
}

function fixForPrinting (shape: Shape): string {
  if (isPromise(shape)) return AWAIT
  if (shape.kind === 'function') return 'Call it.'
  if (shape.kind !== 'object') return 'Loop over it, or print it with `| json`.'
  return shape.names().length === 0 ? 'Print it with `| json`.' : `Print a property of it: ${listNames(shape.names())}.`
}

function fixForLoop (shape: Shape): string {
  if (isPromise(shape)) return AWAIT
  if (shape.kind === 'number') return 'To count, loop over `range(…)`.'
  if (shape.kind === 'string') return 'Split it, or loop over its letters with `| list`.'
  if (shape.kind === 'function') return 'Call it.'
  return shape.kind === 'object' ? 'Loop over a property of it, or write `for key, value in`.' : 'Give a list.'
}
