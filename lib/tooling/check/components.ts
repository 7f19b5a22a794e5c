// Checks each use of a component against that component: its name, its props and its slots.
import { literalPick } from '../../components/tags.js'
import type { HelperNode } from '../../template/parse/nodes.js'
import { isSlip } from '../slip.js'
import { isDamaged } from './damaged.js'
import type { FileCheck } from './file-check.js'
import { outlineOf } from './outline.js'
import type { Project } from './project.js'
import { checkProps } from './props.js'
import { checkSlots } from './slots.js'

/** What is left of a name that an error in the syntax has cut short. */
const UNFINISHED_NAME = /(?:^|[.-])$/

export function checkComponent (check: FileCheck, node: HelperNode): void {
  const { project } = check
  const { components } = project.views

  const use = componentUse(project, node)
  if (use === undefined) return

  const name = String(use.name).normalize().toLowerCase().replaceAll('/', '.')
  if (isDamaged(node) && UNFINISHED_NAME.test(String(use.name))) return

  const tag = components.prefix + name
  const path = components.paths().get(name)
  if (path === undefined) {
    if (mayBeInPackage(project, name)) check.passOver(`<${tag}>`)
    else check.report(node, components.notFound(name))
    return
  }

  check.follow(path)
  const file = project.file(path)
  const outline = outlineOf(project, file)
  if (file.header !== undefined) checkProps(check, use.node, tag, file.header.props, outline)
  if (!outline.anySlot && !isDamaged(node)) checkSlots(check, node, tag, outline)
}

/** For a tag that names a component outright: that name, and the tag with only the attributes that it hands on. */
export function componentUse (project: Project, node: HelperNode): { name: unknown, node: HelperNode } | undefined {
  const { engine, views } = project
  if (node.tag === engine.tags.statement('component')) return literalPick(node)

  const { prefix } = views.components
  return node.tag === engine.tags.element(prefix) ? { name: node.name.slice(prefix.length), node } : undefined
}

/** Only the app knows its packages, whose components have a dot in their names. */
function mayBeInPackage ({ knowsApp, views }: Project, name: string): boolean {
  if (knowsApp || !name.includes('.')) return false
  return ![...views.components.paths().keys()].some(known => isSlip(name, known))
}
