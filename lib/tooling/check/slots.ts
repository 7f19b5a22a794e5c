// Finds what a component's tag is filled with and the component never prints.
import { fillName, fillsOf, fillTag } from '../../components/fill-tag.js'
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { HelperNode, Node } from '../../template/parse/nodes.js'
import { branchesOf, isDefinition, isHelper, isIf, isLoop, textOf } from '../../template/parse/tree.js'
import { literalBags } from './attributes.js'
import type { FileCheck } from './file-check.js'
import { DEFAULT_SLOT, type Outline } from './outline.js'

const HTML_COMMENT = /<!--[^]*?-->/g

export function checkSlots (check: FileCheck, node: HelperNode, tag: string, { slots }: Outline): void {
  const names = [...slots.values()].filter(name => name !== DEFAULT_SLOT)
  if (!slots.has(DEFAULT_SLOT) && hasContent(node.body)) check.report(node, unprintedBody(tag, names))

  for (const fill of fillsOf(node.body)) {
    const key = fillName(fill)
    if (key === undefined || slots.has(key)) continue
    check.report(fill, key === DEFAULT_SLOT ? unprintedBody(tag, names) : unprintedSlot(tag, fill, names))
  }
}

function unprintedBody (tag: string, names: string[]): Error {
  const fix = offerSlots(names) ?? 'Remove the body, or print {{ slot }} in the component.'
  return fault('FST_TH_UNKNOWN_SLOT', `<${tag}> never prints its body.`, fix)
}

function unprintedSlot (tag: string, fill: HelperNode, names: string[]): Error {
  const [attrs] = literalBags(fill)
  const name = String(attrs.get('name'))
  const fix = didYouMean(name, names, offerSlots(names) ?? 'Remove it, or print it in the component.')
  return fault('FST_TH_UNKNOWN_SLOT', `<${tag}> never prints the slot "${name}".`, fix)
}

function offerSlots (names: string[]): string | undefined {
  return names.length === 0 ? undefined : `Fill one of its slots: ${names.join(', ')}.`
}

/** Whether a body has more than fills, white space, comments and what fills depend on. */
function hasContent (node: Node): boolean {
  if (isDefinition(node)) return false
  if (isHelper(node)) return node.tag !== fillTag
  if (isIf(node) || isLoop(node)) return branchesOf(node).some(hasContent)
  if (node.typename === 'NodeList') return node.children.some(hasContent)

  const text = textOf(node)
  return text === undefined || text.value.replace(HTML_COMMENT, '').trim() !== ''
}
