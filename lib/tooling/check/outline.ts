// What a component does with what it is given: the slots that it prints and whether it reads `attrs`.
import { getOrMake } from '../../support/maps.js'
import type { Node } from '../../template/parse/nodes.js'
import { isName, walk } from '../../template/parse/tree.js'
import { nameKey } from '../../template/render/names.js'
import type { TemplateFile } from './file.js'
import type { Project } from './project.js'
import { referenceOf, type Reference } from './references.js'

export const DEFAULT_SLOT = 'default'

export interface Outline {
  /** Each slot's name as the component writes it, by its `nameKey`. */
  readonly slots: Map<string, string>
  /** It may print other slots too: it computes a name, or hands its variables to code that is not known. */
  anySlot: boolean
  readsAttrs: boolean
  /** The strings that it has, among which are the attributes that it asks `attrs` for. */
  readonly strings: Set<string>
}

export function outlineOf (project: Project, component: TemplateFile): Outline {
  return getOrMake(project.outlines, component, () => readOutline(project, component))
}

function readOutline (project: Project, component: TemplateFile): Outline {
  const outline: Outline = { slots: new Map(), anySlot: false, readsAttrs: false, strings: new Set() }
  const files = new Set([component])

  for (const file of files) {
    if (!file.isWhole) assumeAnything(outline)

    walk(file.tree, node => {
      const slot = slotName(node)
      if (slot !== undefined) {
        outline.slots.set(nameKey(slot), slot)
        return false
      }
      noteUses(outline, node)

      const reference = sharingReference(project, node)
      if (reference === undefined) return

      const paths = project.findAll(reference.names, file.source)
      if (reference.computed || paths.length === 0) assumeAnything(outline)
      for (const path of paths) files.add(project.file(path))
    })
  }
  return outline
}

function noteUses (outline: Outline, node: Node): void {
  if (node.typename === 'Literal') outline.strings.add(String(node.value).toLowerCase())
  if (isName(node, 'slots')) outline.anySlot = true
  if (isName(node, 'attrs')) outline.readsAttrs = true
  if (node.typename.startsWith('CallExtension')) assumeAnything(outline)
}

function assumeAnything (outline: Outline): void {
  outline.anySlot = true
  outline.readsAttrs = true
}

/** The templates that a node names, if they see the component's variables too. */
function sharingReference (project: Project, node: Node): Reference | undefined {
  const isImport = node.typename === 'Import' || node.typename === 'FromImport'
  return isImport && !node.withContext ? undefined : referenceOf(project, node)
}

function slotName (node: Node): string | undefined {
  if (isName(node, 'slot')) return DEFAULT_SLOT
  if (node.typename !== 'LookupVal' || !isName(node.target, 'slots')) return undefined
  return node.val.typename === 'Literal' ? String(node.val.value) : undefined
}
