// Checks the attributes of helper tags, and the `th-` attributes that no helper takes.
import { fault } from '../../support/errors.js'
import { isLiteral } from '../../template/compile/attributes.js'
import { tagOf, type Registry, type Tag } from '../../template/compile/registry.js'
import type { HelperNode } from '../../template/parse/nodes.js'
import { attributeHelpers } from '../attribute-helpers.js'
import { askIfMeant, isSlip } from '../slip.js'
import { literalBags, writtenAttributes } from './attributes.js'
import type { FileCheck } from './file-check.js'

export function checkHelper (check: FileCheck, node: HelperNode): void {
  const helpers = helpersOn(node, check.project.engine.tags)

  for (const helper of helpers) {
    if (helper.check === undefined) continue
    for (const attrs of literalBags(node)) check.attempt(node, () => helper.check?.(attrs))
  }
  checkComputedAttributes(check, node, helpers)
}

/** Such an attribute is printed as it is, and the helper that was meant does not run. */
export function checkPlainAttributes (check: FileCheck): void {
  const helpers = attributeHelpers(check.project.engine.tags)

  for (const { element, attribute, at } of check.file.plainAttributes) {
    if (element === '') continue

    const forElement = helpers.filter(helper => helper.element === '' || helper.element === element)
    const meant = forElement.find(helper => isSlip(attribute, helper.attribute))
    const elements = helpers.filter(helper => helper.attribute === attribute).map(helper => `<${helper.element}>`)
    if (meant === undefined && elements.length === 0) continue

    const fix = meant === undefined ? `Put it on ${elements.join(', ')}.` : askIfMeant(meant.attribute)
    check.report(at, notTaken(attribute, element, fix))
  }
}

/** An element has one tag in the tree, and as many helpers as it has `th-` attributes. */
function helpersOn (node: HelperNode, tags: Registry): Tag[] {
  if (node.tag === tags.statement(node.name)) return [tagOf(node)]

  const { attributes } = writtenAttributes(node)
  const others = attributes.flatMap(({ name }) => tags.attribute(node.name, name.toLowerCase()) ?? [])
  return [...new Set([tagOf(node), ...others])]
}

/** A helper's own `check` sees only the literal attributes, so it cannot find a slip in the name of another. */
function checkComputedAttributes (check: FileCheck, node: HelperNode, helpers: Tag[]): void {
  const { tags } = check.project.engine
  const declared = helpers.flatMap(({ attributes }) => Object.keys(attributes ?? {}))
  const taken = declared.filter(name => name.startsWith('th-'))

  for (const attribute of writtenAttributes(node).attributes.filter(each => !isLiteral(each))) {
    const name = attribute.name.toLowerCase()
    if (taken.includes(name) || tags.attribute(node.name, name) !== undefined) continue

    const meant = taken.find(known => isSlip(name, known))
    if (meant !== undefined) check.report(node, notTaken(name, node.name, askIfMeant(meant)))
  }
}

function notTaken (attribute: string, element: string, fix: string): Error {
  return fault('FST_TH_ATTRIBUTE', `No helper takes \`${attribute}\` on <${element}>.`, fix)
}
