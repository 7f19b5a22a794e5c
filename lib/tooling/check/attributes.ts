// What is known of a helper's attributes without running it.
import type { Attributes } from '../../html/attributes.js'
import { isLiteral, literalBag } from '../../template/compile/attributes.js'
import type { AttributeNode, HelperNode } from '../../template/parse/nodes.js'
import { walk } from '../../template/parse/tree.js'

/** Each attribute that is written out, in `if` and `for` too, and whether a spread can add others. */
export function writtenAttributes (node: HelperNode): { attributes: AttributeNode[], hasSpread: boolean } {
  const attributes: AttributeNode[] = []
  let hasSpread = false

  walk(node.attributes, inner => {
    if (inner.typename === 'Attribute') attributes.push(inner)
    if (inner.typename === 'Spread') hasSpread = true
    return inner.typename !== 'Attribute' && inner.typename !== 'Spread'
  })
  return { attributes, hasSpread }
}

/** The bag of those among these attributes that are literal. */
export function bagOfLiterals (attributes: AttributeNode[]): Attributes {
  return literalBag(attributes.filter(isLiteral))!
}

/** First the literal attributes that always count; then those again with each one that stands on a condition. */
export function literalBags (node: HelperNode): [always: Attributes, ...conditional: Attributes[]] {
  const literals = writtenAttributes(node).attributes.filter(isLiteral)
  const always = literals.filter(attribute => node.attributes.children.includes(attribute))
  const conditional = literals.filter(attribute => !always.includes(attribute))
  return [bagOfLiterals(always), ...conditional.map(attribute => bagOfLiterals([...always, attribute]))]
}
