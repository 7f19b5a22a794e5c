// Follows props into a component, and what it gives to its slots back to the caller.
import { DEFAULT, parametersOf } from '../../../components/fill-tag.js'
import type { HelperNode } from '../../../template/parse/nodes.js'
import { componentUse } from '../../check/components.js'
import type { TemplateFile } from '../../check/file.js'
import { outlineOf } from '../../check/outline.js'
import { ATTRS } from '../types/built-ins.js'
import { keyOf, literal, NOTHING, stringsOf, TEXT, UNKNOWN, widened } from '../types/value.js'
import { Variables } from '../types/variables.js'
import type { GivenAttribute, GivenAttributes } from './attributes.js'
import { enterComponent } from './cache.js'
import { variablesIn } from './guards.js'
import { checkHandlers } from './handlers.js'
import { listNames, suggest } from './near-miss.js'
import { checkProps } from './props.js'
import { Scope } from './scope.js'
import { Slots } from './slots.js'
import { walkTemplate } from './templates.js'
import { declaredAt, fail, inBody, pass, stepAt, type Visit } from './visit.js'

const UNKNOWN_PROPERTY = 'FST_TH_UNKNOWN_PROPERTY'

export function useComponent (visit: Visit, node: HelperNode, attributes: GivenAttributes): void {
  const { flow } = visit
  const { project } = flow
  const name = String(componentUse(project, node)?.name ?? '')
  const tag = `<${project.views.components.prefix}${name}>`
  const path = project.componentPath(name)

  let slots: Slots | undefined
  if (path !== undefined) {
    const file = project.file(path)
    checkProps(visit, file, attributes, tag)
    checkHandlers(visit, forwarded(visit, file, attributes))
    slots = walkComponent({ ...visit, file, trail: stepAt(visit, node, 'call', `in ${tag}`) }, attributes)
  }

  const form = slots?.rendering(DEFAULT)?.form ?? UNKNOWN
  flow.walk({ ...inBody(visit), form, component: { tag, slots } }, node.body)
}

/** Those that are no props, if the component reads `attrs`. */
function forwarded ({ flow }: Visit, component: TemplateFile, attributes: GivenAttributes): GivenAttribute[] {
  const { header, isWhole } = component
  if (header === undefined || !isWhole || !outlineOf(flow.project, component).readsAttrs) return []

  const props = header.props.flatMap(({ name }) => attributes.named(name))
  return attributes.list.filter(attribute => !props.includes(attribute))
}

/** Walks `outer.file`, which sees none of the variables of `outer`. */
export function walkComponent (outer: Omit<Visit, 'scope'>, attributes: GivenAttributes): Slots {
  const { flow, file, form } = outer
  const [variables, cache] = enterComponent(outer)
  const props = propsOf(file, attributes)

  const scope = new Scope(flow.shared, 'template', variables).doubt(props.isOpen ? 'some' : 'all')
  for (const [name, member] of props.members) scope.own.set(name, member)
  const key = `${file.path}\n${keyOf(form)} ${cache?.key} ${scope.key}`

  const known = flow.slots.get(key)
  if (known !== undefined) return known

  const slots = new Slots()
  flow.slots.set(key, slots)

  const own = Variables.from({ attrs: ATTRS, slot: [slots.get(DEFAULT)], slots: slots.value, uid: TEXT })
  for (const [name, member] of own.members) scope.own.set(name, member)

  const visit = { ...outer, scope, cache, mayNotRun: false, isInMacro: false, component: undefined }
  flow.enter(visit, file.tree, key, each => {
    addLoaded(each)
    walkTemplate(each)
    slots.isKnown = each === visit && file.isWhole
  })
  return slots
}

export function walkFill (visit: Visit, node: HelperNode, attributes: GivenAttributes): void {
  const { flow, file, component } = visit
  const [name, other] = stringsOf(attributes.valueOf('name') ?? literal(DEFAULT)) ?? []
  const rendering = name === undefined || other !== undefined ? undefined : component?.slots?.rendering(name)
  const given = rendering?.given ?? Variables.open()
  const inner = { ...inBody(visit), form: rendering?.form ?? UNKNOWN }

  const [attribute] = attributes.named('let')
  const at = attribute?.node ?? node
  const names = letNames(node)
  const missing = names.find(each => !given.members.has(each) && !given.isOpen)

  for (const each of names) {
    inner.scope.own.set(each, { value: given.members.get(each)?.value ?? UNKNOWN, declaration: declaredAt(file, at) })
  }

  if (missing === undefined) {
    pass(visit, at, UNKNOWN_PROPERTY)
  } else {
    const known = [...given.members.keys()]
    const otherwise = known.length === 0 ? 'It gives nothing: remove `let`.' : `It gives ${listNames(known)}.`
    const problem = `The slot "${name}" of ${component?.tag} gives no \`${missing}\`.`
    fail(visit, at, UNKNOWN_PROPERTY, () => [problem, suggest(missing, known, otherwise)])
  }
  flow.walk(inner, node.body)
}

/** A `let` that cannot be read is a finding without `--strict` too. */
function letNames (fill: HelperNode): string[] {
  try {
    return parametersOf(fill)
  } catch {
    return []
  }
}

/** With no `{% props %}`, each attribute is a variable, in the spelling that the component reads it in. */
function propsOf (file: TemplateFile, attributes: GivenAttributes): Variables {
  const declared = file.header?.props.map(({ name }) => name)
  const variables = declared === undefined ? attributes.toVariables({ file }) : new Variables()

  for (const name of declared ?? variablesIn(file)) {
    const given = attributes.valueOf(name)
    if (given === undefined && declared === undefined) continue
    variables.members.set(name, { value: given ?? (attributes.isOpen ? UNKNOWN : NOTHING) })
  }

  for (const [name, { value }] of variables.members) variables.members.set(name, { value: widened(value) })
  return variables
}

/** What `load` gives wins over a prop of the same name. */
function addLoaded ({ flow, file, scope }: Visit): void {
  const { members, isOpen } = flow.app.loaded(flow.project.componentName(file.path) ?? '')
  if (isOpen) scope.doubt('some')
  for (const [name, member] of members) scope.own.set(name, member)
}
