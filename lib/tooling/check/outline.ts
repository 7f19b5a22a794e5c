// What a component does with what it is given: the slots that it prints and whether it reads `attrs`.
import type { ImportNode, LiteralNode, LookupNode, Node } from '../../template/parse/nodes.js'
import { isName, walk } from '../../template/parse/tree.js'
import { nameKey } from '../../template/render/names.js'
import type { TemplateFile } from './file.js'
import type { Project } from './project.js'
import { referenceOf } from './references.js'

export const DEFAULT_SLOT = 'default'

export interface Outline {
  /** Each slot's name as the component writes it, by its one spelling. */
  readonly slots: Map<string, string>
  /** It may print other slots too: it computes a name, or hands its variables to code that is not known. */
  anySlot: boolean
  readsAttrs: boolean
  /** The strings that it has, among which are the attributes that it asks `attrs` for. */
  readonly strings: Set<string>
}

const outlines = new WeakMap<TemplateFile, Outline>()

export function outlineOf (project: Project, component: TemplateFile): Outline {
  const known = outlines.get(component)
  if (known !== undefined) return known
  const outline: Outline = { slots: new Map(), anySlot: false, readsAttrs: false, strings: new Set() }
  const anything = (): void => { outline.anySlot = outline.readsAttrs = true }
  // What a component includes or extends sees its variables too.
  const files = new Set([component])
  for (const file of files) {
    if (!file.isWhole) anything()
    walk(file.tree, node => {
      const slot = slotName(node)
      if (slot !== undefined) {
        outline.slots.set(nameKey(slot), slot)
        return false
      }
      if (node.typename === 'Literal') outline.strings.add(String((node as LiteralNode).value).toLowerCase())
      outline.anySlot ||= isName(node, 'slots')
      outline.readsAttrs ||= isName(node, 'attrs')
      if (node.typename.startsWith('CallExtension')) anything()
      const reference = node.typename.endsWith('Import') && !(node as ImportNode).withContext ? undefined : referenceOf(project, node)
      if (reference === undefined) return
      const paths = reference.names.map(name => project.find(name, file.source)).filter(path => path !== undefined)
      if (reference.computed || paths.length === 0) anything()
      for (const path of paths) files.add(project.file(path))
    })
  }
  outlines.set(component, outline)
  return outline
}

function slotName (node: Node): string | undefined {
  if (isName(node, 'slot')) return DEFAULT_SLOT
  const { target, val } = node as LookupNode
  return node.typename === 'LookupVal' && isName(target, 'slots') && val.typename === 'Literal' ? String((val as LiteralNode).value) : undefined
}
