// Knows the macros that print nothing but JSON. What they give is escaped in an attribute, as `json` itself is.
import { json } from '../../html/json.js'
import type { MacroNode, Node } from '../parse/nodes.js'
import { branchesOf, isIf, isLoop, textOf } from '../parse/tree.js'
import type { CompileHost } from './host.js'

export function printsOnlyJson ({ body }: MacroNode, { env }: CompileHost): boolean {
  let hasJson = false

  function isHarmless (node: Node): boolean {
    const text = textOf(node)?.value
    if (text !== undefined) return !/["&'<>]/.test(text)
    if (node.typename === 'NodeList') return node.children.every(isHarmless)
    if (isIf(node) || isLoop(node)) return branchesOf(node).every(isHarmless)
    if (node.typename !== 'Output') return node.typename === 'Set'

    const [printed] = node.children
    const isJson = printed?.typename === 'Filter' && printed.name.value === 'json'
    hasJson ||= isJson
    return isJson
  }

  return env.filters.json === json && isHarmless(body) && hasJson
}
