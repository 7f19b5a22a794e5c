// Makes a template of its own from the body of a `<cache>`, so that it can see nothing of the page around it.
import { fault } from '../support/errors.js'
import { freeNames } from '../template/compile/free-names.js'
import type { HelperNode, Node, NodeList } from '../template/parse/nodes.js'
import { findNode, isHelper, isName, listNode } from '../template/parse/tree.js'
import { definitionsFor } from './definitions.js'

/** The body, after the macros and imports that it uses. */
export function bodyOf ({ body }: HelperNode, variables: ReadonlySet<string>): NodeList {
  const known = definitionsFor(body)
  const needed = new Set<Node>()
  const seen = new Set<Node>()

  function addFor (user: Node): void {
    for (const name of freeNames(user).keys()) {
      const definition = variables.has(name) ? undefined : known?.get(name)
      if (definition === undefined || seen.has(definition)) continue

      seen.add(definition)
      addFor(definition)
      needed.add(definition)
    }
  }

  addFor(body)
  return listNode([...needed, ...body.children])
}

/** What a body cannot have, since it belongs to the page around it. */
export function findRefused ({ body }: HelperNode): { node: Node, error: Error } | undefined {
  const node = findNode(body, each => describeRefused(each) !== undefined)
  if (node === undefined) return undefined

  const problem = `${describeRefused(node)} stands inside <cache>, and belongs to the page around it.`
  return { node, error: fault('FST_TH_CACHE_INPUT', problem, 'Move it out of the <cache>.') }
}

function describeRefused (node: Node): string | undefined {
  if (node.typename === 'Block') return `The block \`${node.name.value}\``
  if (node.typename === 'Extends') return '{% extends %}'
  if (node.typename === 'FunCall' && isName(node.name, 'super')) return 'super()'
  return isHelper(node) && node.name === 'client' ? '{% client %}' : undefined
}
