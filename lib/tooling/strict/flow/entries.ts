// Where a walk starts: at each render call, at the templates that our plugins render, and at those that are left.
import type { TemplateFile } from '../../check/file.js'
import type { RenderCall } from '../source/render-calls.js'
import { placeOf } from '../source/syntax.js'
import { ATTRS, CRUMB, FIELD, MENU_ITEM } from '../types/built-ins.js'
import { listOf, TEXT, UNKNOWN } from '../types/value.js'
import { Variables } from '../types/variables.js'
import { ANY_PROP } from '../uses.js'
import { GivenAttributes } from './attributes.js'
import { walkComponent } from './components.js'
import type { Flow } from './flow.js'
import { Scope, type Known } from './scope.js'
import { walkTemplate } from './templates.js'
import type { Trail } from './verdicts.js'
import type { Visit } from './visit.js'

/** The templates that a plugin finds by their names, and what it gives them. */
const BY_NAME: Array<[name: RegExp, plugin: string, variables: Variables]> = [
  [/^(?:editors|displays)\//, 'forms', Variables.from({ field: FIELD, attrs: ATTRS, uid: TEXT })],
  [/^navigation\/menu\.\w+$/, 'navigation', Variables.from({ items: listOf(MENU_ITEM), uid: TEXT })],
  [/^navigation\/breadcrumbs\.\w+$/, 'navigation', Variables.from({ items: listOf(CRUMB), uid: TEXT })]
]

const EXAMPLES = /\.examples\.\w+$/

/** Work that pauses after each page, so that an editor's questions need not wait for all of it. */
export type Pausing = Generator<void, void>

export function finish (work: Pausing): void {
  while (!work.next().done);
}

/** Walks these templates in each way that leads to them from outside. `maxCalls` is for each template. */
export function * walkFrom (flow: Flow, paths: string[], maxCalls = Infinity): Pausing {
  const { project, app, uses, reached } = flow
  const files = paths.map(path => project.file(path))

  for (const file of files) {
    for (const call of app.callsOf(file.path).slice(0, maxCalls)) yield guarded(() => walkCall(flow, file, call))
    yield guarded(() => walkComputedUses(flow, file))
    if (app.callsOf(file.path).length === 0) guarded(() => walkByName(flow, file))
  }

  // One that nothing uses may lead to the others.
  for (const file of [...files.filter(({ path }) => !uses.isUsed(path)), ...files]) {
    if (!reached.has(file.path)) yield guarded(() => walkUnknown(flow, file))
  }

  for (const [node, macro] of flow.macros) {
    if (!flow.calledMacros.has(node)) guarded(() => macro.walkAlone())
  }
}

/** A template that nests too deep for the stack is a finding without `--strict` too. */
function guarded (walk: () => void): void {
  try {
    walk()
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
  }
}

function walkCall (flow: Flow, file: TemplateFile, call: RenderCall): void {
  const trail = { label: 'rendered', ...placeOf(call.node), outer: undefined }
  if (call.kind === 'component') {
    walkComponent(start(flow, file, trail), new GivenAttributes().addAll(call.data()))
    return
  }

  const only = call.kind === 'block' ? flow.app.sources?.stringsOf(call.block) ?? [] : undefined
  const { variables, known } = withComputedCalls(flow, call.data())
  walkPage(start(flow, file, trail), variables, call.isCertain ? known : 'most', only)
}

/** A call whose name may be any also gives its data to the pages that other calls name. */
function withComputedCalls ({ app }: Flow, own: Variables): { variables: Variables, known: Known } {
  const { members, isOpen } = app.dataOfAnyPage()
  const variables = new Variables().addAll(own)
  for (const [name, member] of members) variables.add(name, member)
  return { variables, known: isOpen ? 'most' : 'all' }
}

function walkComputedUses (flow: Flow, file: TemplateFile): void {
  const { project, app, uses } = flow
  const component = project.componentName(file.path)
  const { name } = file.source

  for (const call of app.computedCalls) {
    const mayBeThis = call.kind === 'component'
      ? component?.startsWith(call.prefix.toLowerCase().replaceAll('/', '.'))
      : call.prefix !== '' && name.startsWith(call.prefix.replace(/^\.?\//, ''))
    if (!mayBeThis) continue

    if (call.kind === 'component') walkPicked(flow, file, call.data())
    else walkPage(start(flow, file), new Variables(), 'some')
  }

  const picked = component === undefined ? undefined : uses.pickedProps()
  if (picked !== undefined) {
    const variables = Variables.from(Object.fromEntries(picked.map(key => [key, UNKNOWN])))
    walkPicked(flow, file, picked.includes(ANY_PROP) ? Variables.open() : variables)
  }
  if (uses.mayBeComputed(name)) walkPage(start(flow, file), new Variables(), 'some')
}

/** Such a use may well be for another component, so it gives only the names. One that has no other is left unknown. */
function walkPicked (flow: Flow, file: TemplateFile, given: Variables): void {
  const attributes = new GivenAttributes()
  attributes.list.push(...Array.from(given.members.keys(), name => ({ name, value: UNKNOWN })))
  attributes.isOpen = given.isOpen || !flow.uses.isUsed(file.path)
  walkComponent(start(flow, file), attributes)
}

function walkByName (flow: Flow, file: TemplateFile): void {
  const { name } = file.source
  if (EXAMPLES.test(name)) return walkPage(start(flow, file), new Variables(), 'all')

  const [, plugin = '', variables] = BY_NAME.find(([pattern]) => pattern.test(name)) ?? []
  const isRendered = flow.app.sources?.uses(`fastify-tag-helpers/${plugin}`)
  // A template in that folder may also be one that the others include.
  const isPart = flow.uses.isUsed(file.path)
  if (variables !== undefined && isRendered && !isPart) walkPage(start(flow, file), variables, 'most')
}

function walkUnknown (flow: Flow, file: TemplateFile): void {
  if (flow.project.componentName(file.path) === undefined) walkPage(start(flow, file), new Variables(), 'some')
  else walkComponent(start(flow, file), new GivenAttributes().addAll(Variables.open()))
}

function walkPage (visit: Visit, variables: Variables, known: Known, only?: string[]): void {
  const { flow, file } = visit
  const scope = new Scope(flow.shared, 'template', variables).doubt(known)
  // A literal may name a layout or an include, so here each counts.
  const literals = [...variables.members.values()].flatMap(({ value }) => value.filter(shape => 'literal' in shape))
  const key = `page ${only} ${scope.key} ${literals.map(shape => shape.key)}`
  flow.enter({ ...visit, scope }, file.tree, key, each => walkTemplate(each, only))
}

function start (flow: Flow, file: TemplateFile, trail?: Trail): Visit {
  const page = { blocks: new Map(), walked: new Set<never>(), layouts: [] }
  return { flow, file, scope: flow.shared, page, trail, form: UNKNOWN, mayNotRun: false, isInMacro: false }
}
