// Marks the helper tags whose attributes or body had to be guessed, so that no rule reports what the guess lacks.
import type { HelperNode } from '../../template/parse/nodes.js'

export function markDamaged (node: HelperNode): HelperNode {
  return Object.assign(node, { damaged: true })
}

export function isDamaged (node: HelperNode): boolean {
  return 'damaged' in node
}
