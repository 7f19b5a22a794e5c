// Finds the macros and imports that a `<cache>` may take along. They are code, and hold nothing of a request.
import { getOrMake } from '../support/maps.js'
import { namesBoundBy, namesGivenBy } from '../template/compile/free-names.js'
import type { Tag } from '../template/compile/registry.js'
import type { Node, NodeList } from '../template/parse/nodes.js'
import { childrenOf, isDefinition, isHelper, isLoop } from '../template/parse/tree.js'

/** The names that are certain to mean one macro or import, however the page ran. */
type Definitions = Map<string, Node>

const byBody = new WeakMap<NodeList, Definitions>()

export function definitionsFor (body: NodeList): ReadonlyMap<string, Node> | undefined {
  return byBody.get(body)
}

/** Runs on each file before it is compiled. */
export function noteDefinitions (tree: NodeList, cacheTag: Tag): void {
  const given = namesGivenIn(tree)
  const givenTwice = given.filter((name, index) => given.indexOf(name) !== index)

  function visit (node: Node, known: Definitions): void {
    if (isHelper(node) && node.tag === cacheTag) getOrMake(byBody, node.body, () => new Map(known))

    if ('children' in node) {
      for (const child of node.children) visit(child, known)
      return
    }

    const hidden = namesBoundBy(node)
    // A macro or block runs at another time than where it stands, and a loop after its own last round.
    if (hasOwnScope(node)) hidden.push(...givenTwice)
    if (isLoop(node)) hidden.push(...namesGivenIn(node))

    for (const child of childrenOf(node)) {
      if (childrenOf(child).length > 0) visit(child, without(known, hidden))
    }

    for (const name of namesGivenIn(node)) known.delete(name)
    define(known, node)
  }

  // A macro may call one that stands below it.
  const ofFile: Definitions = new Map()
  for (const node of tree.children) define(ofFile, node)
  visit(tree, without(ofFile, givenTwice))
}

function define (known: Definitions, node: Node): void {
  if (node.typename === 'Set') return
  for (const name of namesGivenBy(node)) known.set(name, node)
}

function without (known: Definitions, names: readonly string[]): Definitions {
  const rest = new Map(known)
  for (const name of names) rest.delete(name)
  return rest
}

/** Those that what follows `node` may see, once for each place that gives one. */
function namesGivenIn (node: Node): string[] {
  if (isDefinition(node)) return namesGivenBy(node)
  return hasOwnScope(node) ? [] : childrenOf(node).flatMap(namesGivenIn)
}

function hasOwnScope ({ typename }: Node): boolean {
  return typename === 'Macro' || typename === 'Block'
}
