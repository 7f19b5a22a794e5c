// What is known of a helper's attributes without running it.
import type { Attributes } from '../../html/attributes.js'
import { isLiteral, literalBag } from '../../template/compile/attributes.js'
import type { AttributeNode, HelperNode } from '../../template/parse/nodes.js'
import { walk } from '../../template/parse/tree.js'

/** Each attribute that is written out, in `if` and `for` too, and whether a spread can add others. */
export function writtenAttributes (node: HelperNode): { attributes: AttributeNode[], open: boolean } {
  const attributes: AttributeNode[] = []
  let open = false
  walk(node.attributes, inner => {
    if (inner.typename === 'Attribute') attributes.push(inner as AttributeNode)
    open ||= inner.typename === 'Spread'
    return inner.typename !== 'Attribute' && inner.typename !== 'Spread'
  })
  return { attributes, open }
}

/** The literal attributes that always count; and then those with each one that stands on a condition. */
export function literalBags (node: HelperNode): Attributes[] {
  const literals = writtenAttributes(node).attributes.filter(isLiteral)
  const always = literals.filter(attribute => node.attributes.children.includes(attribute))
  return [always, ...literals.filter(attribute => !always.includes(attribute)).map(attribute => [...always, attribute])].map(list => literalBag(list)!)
}
