// Finds the attributes of a component's tag that are no props, and that mean nothing on the element they end up on.
import { attributeName } from '../../../components/props.js'
import { fault, type TagHelpersError } from '../../../support/errors.js'
import { getOrMake } from '../../../support/maps.js'
import type { HelperNode, Node } from '../../../template/parse/nodes.js'
import { isHelper, isName, stringOf, walk } from '../../../template/parse/tree.js'
import { nameKey } from '../../../template/render/names.js'
import { writtenAttributes } from '../../check/attributes.js'
import { componentUse } from '../../check/components.js'
import type { TemplateFile } from '../../check/file.js'
import { outlineOf } from '../../check/outline.js'
import type { Project } from '../../check/project.js'
import { referenceOf } from '../../check/references.js'
import { startTagAround } from '../flow/markup.js'
import { listNames, suggest } from '../flow/near-miss.js'
import { HTML_ATTRIBUTES, HTML_ELEMENTS, LIBRARY_ATTRIBUTE } from './html.js'

/** Where a component puts its `attrs`. */
interface Forwarding {
  /** Somewhere that takes names of its own: a helper, a function, a loop, SVG or a custom element. */
  toUnknown: boolean
  /** The names of the components that get them. */
  readonly components: string[]
}

const BAG_METHODS = ['merge', 'only', 'without']
const forwardings = new WeakMap<TemplateFile, Forwarding>()

export function unknownProps (project: Project, file: TemplateFile): TagHelpersError[] {
  const errors: TagHelpersError[] = []

  walk(file.tree, node => {
    const use = isHelper(node) ? componentUse(project, node) : undefined
    const path = use && project.componentPath(String(use.name))
    if (use === undefined || path === undefined) return

    const component = project.file(path)
    for (const attribute of writtenAttributes(use.node).attributes) {
      if (takes(project, component, attribute.name.toLowerCase())) continue

      const tag = project.views.components.prefix + String(use.name)
      errors.push(file.source.errorAt(attribute, unknownProp(tag, component, attribute.name)))
    }
  })
  return errors
}

export function unknownProp (tag: string, component: TemplateFile, name: string): TagHelpersError {
  const props = component.header?.props.map(attributeName) ?? []
  const others = props.length === 0 ? '' : ` Its props are ${listNames(props)}.`
  const fix = suggest(name, props, `Declare it in {% props %}, or call it \`data-${name}\`.${others}`)
  return fault('FST_TH_UNKNOWN_PROP', `<${tag}> has no prop \`${name}\`.`, fix)
}

function takes (project: Project, component: TemplateFile, name: string, seen = new Set<TemplateFile>()): boolean {
  const { header, isWhole } = component
  if (header === undefined || !isWhole || HTML_ATTRIBUTES.has(name) || LIBRARY_ATTRIBUTE.test(name)) return true
  if (header.props.some(prop => nameKey(prop.name) === nameKey(name))) return true
  if (seen.has(component)) return false
  seen.add(component)

  const outline = outlineOf(project, component)
  if (!outline.readsAttrs) return false

  const { toUnknown, components } = getOrMake(forwardings, component, () => forwardingOf(project, component))
  return toUnknown || outline.strings.has(name) || components.some(inner => {
    const path = project.componentPath(inner)
    return path === undefined || takes(project, project.file(path), name, seen)
  })
}

function forwardingOf (project: Project, file: TemplateFile): Forwarding {
  const forwarding: Forwarding = { toUnknown: false, components: [] }
  const understood = new Set<Node | undefined>()

  function readSpreads (helper: HelperNode): void {
    const name = componentUse(project, helper)?.name
    if (name === undefined) return

    walk(helper.attributes, node => {
      const bag = node.typename === 'Spread' ? bagIn(node.value) : undefined
      if (bag !== undefined) forwarding.components.push(String(name))
      understood.add(bag)
    })
  }

  walk(file.tree, node => {
    if (isHelper(node)) readSpreads(node)
    if (node.typename === 'LookupVal' && ['get', 'has'].includes(stringOf(node.val) ?? '')) understood.add(node.target)

    const printed = node.typename === 'Output' && node.children[0] !== undefined ? bagIn(node.children[0]) : undefined
    if (printed !== undefined && HTML_ELEMENTS.has(startTagAround(file, printed)?.element ?? '')) understood.add(printed)

    // Another template sees `attrs` too, unless it is only imported.
    const isShared = !node.typename.endsWith('Import') && referenceOf(project, node) !== undefined
    if (isShared || (isName(node, 'attrs') && !understood.has(node))) forwarding.toUnknown = true
  })
  return forwarding
}

/** The `attrs` at the start of `attrs.without("a").merge(…)`. */
function bagIn (node: Node): Node | undefined {
  if (isName(node, 'attrs')) return node
  if (node.typename !== 'FunCall' || node.name.typename !== 'LookupVal') return undefined
  return BAG_METHODS.includes(stringOf(node.name.val) ?? '') ? bagIn(node.name.target) : undefined
}
