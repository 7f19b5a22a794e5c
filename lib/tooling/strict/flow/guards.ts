// Finds the names that a template tests or gives a default, and so expects to be missing at times.
import { getOrMake } from '../../../support/maps.js'
import { assignedBelow } from '../../../template/compile/analysis.js'
import type { Node } from '../../../template/parse/nodes.js'
import { childrenOf, isIf, isLoop, stringOf, walk } from '../../../template/parse/tree.js'
import type { TemplateFile } from '../../check/file.js'

interface Guards {
  /** Each node in a test. */
  readonly nodes: Set<Node>
  /** What is tested as a whole, such as `user.avatar`. It may be missing anywhere in the file. */
  readonly paths: Set<string>
  /** The values of arguments, dicts, loops and `set`, where nothing does no harm. */
  readonly handedOn: Set<Node>
  /** The name of each property that the file looks up. */
  readonly properties: Set<string>
  readonly variables: Set<string>
  /** The variables that it sets. */
  readonly assigned: Set<string>
}

const known = new WeakMap<TemplateFile, Guards>()

export function isGuarded (file: TemplateFile, node: Node): boolean {
  const { nodes, paths } = guardsOf(file)
  return nodes.has(node) || paths.has(pathOf(node) ?? '')
}

export function isHandedOn (file: TemplateFile, node: Node): boolean {
  return guardsOf(file).handedOn.has(node)
}

export function looksUp (file: TemplateFile, property: string): boolean {
  return guardsOf(file).properties.has(property)
}

export function assigns (file: TemplateFile, variable: string): boolean {
  return guardsOf(file).assigned.has(variable)
}

export function variablesIn (file: TemplateFile): ReadonlySet<string> {
  return guardsOf(file).variables
}

/** `user.address.city`, for a variable or a chain of look-ups that is written out. */
export function pathOf (node: Node): string | undefined {
  if (node.typename === 'Symbol') return node.value
  if (node.typename !== 'LookupVal') return undefined

  const target = pathOf(node.target)
  const name = stringOf(node.val)
  return target === undefined || name === undefined ? undefined : `${target}.${name}`
}

function guardsOf (file: TemplateFile): Guards {
  return getOrMake(known, file, () => {
    const guards: Guards = {
      nodes: new Set(),
      paths: new Set(),
      handedOn: new Set(),
      properties: new Set(),
      variables: new Set(),
      assigned: assignedBelow(file.tree)
    }

    walk(file.tree, node => {
      if (node.typename === 'Symbol') guards.variables.add(node.value)
      if (node.typename === 'LookupVal') guards.properties.add(stringOf(node.val) ?? '')
      for (const value of handedOnBy(node).flatMap(chainOf)) guards.handedOn.add(value)
      for (const tested of testedBy(node)) addTest(guards, tested)
    })
    return guards
  })
}

/** `a.b.c`, `a.b` and `a`. */
function chainOf (node: Node): Node[] {
  return node.typename === 'LookupVal' ? [node, ...chainOf(node.target)] : [node]
}

function handedOnBy (node: Node): Node[] {
  if (node.typename === 'FunCall') return node.args.children
  if (node.typename === 'Or') return [node.right]
  if (isLoop(node)) return [node.arr]
  return (node.typename === 'Pair' || node.typename === 'Set') && node.value !== null ? [node.value] : []
}

function testedBy (node: Node): Node[] {
  if (isIf(node)) return [node.cond]

  switch (node.typename) {
    case 'InlineIf': return [node.cond]
    case 'Switch': return [node.expr]
    case 'Not': return [node.target]
    case 'Or': case 'And': case 'Is': return [node.left]
    case 'Compare': case 'In': return [node]
    case 'Filter': return ['default', 'd'].includes(node.name.value) ? node.args.children.slice(0, 1) : []
    // In a list of classes, `{ active: isActive }` is a test too.
    case 'Pair': return node.key.value === 'class' ? conditionsIn(node.value) : []
    default: return []
  }
}

function conditionsIn (classes: Node): Node[] {
  if (classes.typename === 'Array') return classes.children.flatMap(conditionsIn)
  return classes.typename === 'Dict' ? classes.children.map(({ value }) => value) : []
}

function addTest (guards: Guards, tested: Node): void {
  walk(tested, node => {
    guards.nodes.add(node)
  })
  for (const whole of wholesIn(tested)) guards.paths.add(whole)
}

/** A comparison does not count: `{% if status == 404 %}` does not show that `status` may be missing. */
function wholesIn (node: Node): string[] {
  if (['And', 'Or', 'Not', 'Group'].includes(node.typename)) return childrenOf(node).flatMap(wholesIn)
  return [pathOf(node) ?? []].flat()
}
