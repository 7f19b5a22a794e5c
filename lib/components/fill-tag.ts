// `<x-slot>`, which fills a slot of the component around it, and what its attributes say.
import { Attributes } from '../html/attributes.js'
import { readName, refuseOthers, wrongValue } from '../html/read.js'
import { fault } from '../support/errors.js'
import { literalBag, plainAttributes } from '../template/compile/attributes.js'
import type { Tag } from '../template/compile/registry.js'
import type { HelperNode, Node, NodeList } from '../template/parse/nodes.js'
import { branchesOf, isHelper, isIf, isLoop } from '../template/parse/tree.js'
import { isVariableName, nameKey } from '../template/render/names.js'

/** The name of the slot that has none. */
export const DEFAULT = 'default'

export type FillNode = HelperNode & { tag: typeof fillTag }

/** A component takes its fills out of its body, so one that is compiled as a tag stands in none. */
export const fillTag: Tag = {
  description: 'Fills a named slot of the component around it.',
  attributes: {
    name: 'The slot. Without it, this is the default slot.',
    let: 'The names of the arguments that the component gives to the slot.'
  },
  firstArgument: 'name',
  compile (c, node) {
    const problem = `<${node.name}> does not stand directly in a component.`
    const fix = 'Move it into the body of a component; only `if` and `for` may stand between.'
    c.report(node, fault('FST_TH_MISPLACED_SLOT', problem, fix))
  }
}

export function isFill (node: Node): node is FillNode {
  return isHelper(node) && node.tag === fillTag
}

/** The fills that a body has, in `if` and `for` too. */
export function fillsOf ({ children }: NodeList): HelperNode[] {
  return children.flatMap(node => {
    if (isIf(node) || isLoop(node)) return branchesOf(node).flatMap(fillsOf)
    return isFill(node) ? [node] : []
  })
}

/** The slot that a fill names, in its one spelling; undefined if that is computed. */
export function fillName (fill: HelperNode): string | undefined {
  const attrs = literalBag(plainAttributes(fill))
  return attrs && nameKey(String(attrs.get('name', DEFAULT)))
}

/** The same for attributes that are known, which it checks. */
export function keyOf (attrs: Attributes): string {
  refuseOthers('x-slot', attrs, ['name', 'let'])

  const isNamed = Attributes.list(attrs).some(({ key }) => key === 'name')
  return isNamed ? nameKey(readName(attrs, 'name', 'Give the name of a slot.')) : DEFAULT
}

/** The names in `let`. */
export function parametersOf (fill: HelperNode): string[] {
  const given = plainAttributes(fill)?.find(({ name }) => name.toLowerCase() === 'let')
  if (given === undefined) return []

  const value = literalBag([given])?.get('let')
  const names = typeof value === 'string' ? value.split(/[\s,]+/).filter(name => name !== '') : []
  if (names.length > 0 && names.every(isVariableName)) return [...new Set(names)]

  throw wrongValue('let', value, 'Write the names of the arguments out: let="item, index".')
}

export function filledTwice (name: string): Error {
  const fix = name === DEFAULT
    ? 'Move the rest of the body into the fill that has no name.'
    : 'Join the two, or check the `name`.'
  return fault('FST_TH_MISPLACED_SLOT', `The slot "${name}" is filled twice.`, fix)
}
