// How each helper tag scopes the variables of its body. A new tag with a scope of its own gets a row in `TAGS`.
import { isFill } from '../../../components/fill-tag.js'
import { isPropsNode } from '../../../components/props-tag.js'
import { fileNames } from '../../../helpers/partial.js'
import type { HelperNode } from '../../../template/parse/nodes.js'
import { componentUse } from '../../check/components.js'
import { isDamaged } from '../../check/damaged.js'
import { isPartial } from '../../check/references.js'
import { HTML_ELEMENTS } from '../rules/html.js'
import { MARKUP, stringsOf, TEXT, UNKNOWN } from '../types/value.js'
import { isWhollyComputed } from '../uses.js'
import { attributesOf, type GivenAttributes } from './attributes.js'
import { isolatesBody, walkIsolated } from './cache.js'
import { useComponent, walkFill } from './components.js'
import { checkFields } from './forms.js'
import { checkHandlers } from './handlers.js'
import { declareProps } from './props.js'
import { walkIncluded } from './templates.js'
import { inBody, type Visit } from './visit.js'

interface TagRule {
  applies (node: HelperNode, visit: Visit): boolean
  /** It must walk the body. */
  walk (visit: Visit, node: HelperNode, attributes: GivenAttributes): void
}

const PARTIAL_ATTRIBUTES = ['name', 'fallback', 'optional']

const TAGS: TagRule[] = [
  { applies: isPartial, walk: walkPartial },
  { applies: isolatesBody, walk: walkIsolated },
  { applies: isFill, walk: walkFill },
  { applies: isComponent, walk: useComponent }
]

export function walkTag (visit: Visit, node: HelperNode): void {
  if (isPropsNode(node)) return declareProps(visit, node)

  const attributes = attributesOf(visit, node)
  if (isDamaged(node)) attributes.isOpen = true

  const rule = TAGS.find(({ applies }) => applies(node, visit))
  if (rule !== undefined) return rule.walk(visit, node, attributes)

  // The body of any other helper sees the variables of its place.
  const form = checkFields(visit, node, attributes)
  if (HTML_ELEMENTS.has(node.name)) checkHandlers(visit, attributes.list)
  visit.flow.walk({ ...inBody(visit), form, component: undefined }, node.body)
}

function isComponent (node: HelperNode, { flow: { project } }: Visit): boolean {
  return node.tag === project.engine.tags.statement('component') || componentUse(project, node) !== undefined
}

function walkPartial (visit: Visit, node: HelperNode, attributes: GivenAttributes): void {
  const { flow, file } = visit
  const { project } = flow

  const names = ['name', 'fallback'].flatMap(each => stringsOf(attributes.valueOf(each) ?? []) ?? [])
  const paths = names.flatMap(name => project.findAll(fileNames(project.engine, name), file.source).slice(0, 1))

  const variables = attributes.toVariables(visit, PARTIAL_ATTRIBUTES)
  if (!variables.members.has('slot')) variables.add('slot', { value: MARKUP })
  if (!variables.members.has('uid')) variables.add('uid', { value: TEXT })

  for (const path of paths) walkIncluded(visit, path, node, 'in <partial>', variables)

  const isComputed = attributes.named('name').some(each => each.node && isWhollyComputed(each.node.value))
  if (isComputed) flow.verdicts.giveToAny([...visit.scope.all().keys(), ...variables.members.keys()])

  // The partial may print its body in a form of its own.
  flow.walk({ ...inBody(visit), form: UNKNOWN }, node.body)
}
