// Follows a template into its layouts, blocks, includes and imports.
import { getOrMake } from '../../../support/maps.js'
import type {
  BlockNode, FromImportNode, ImportNode, IncludeNode, Node, Position
} from '../../../template/parse/nodes.js'
import { findNode, importNames, isName } from '../../../template/parse/tree.js'
import type { TemplateFile } from '../../check/file.js'
import { blocksIn } from '../rules/blocks.js'
import { dictOf, functionOf, MARKUP, present, union, UNKNOWN, type Member } from '../types/value.js'
import { Variables } from '../types/variables.js'
import { isWhollyComputed } from '../uses.js'
import { assignedInLoops } from './guards.js'
import { checkVariableProps } from './props.js'
import { Scope } from './scope.js'
import { declaredAt, inBody, stepAt, type Page, type Visit } from './visit.js'

const supers = new WeakMap<BlockNode, boolean>()

/** Walks `visit.file` as a whole template, and then its layouts. Its scope must be new. */
export function walkTemplate (outer: Visit, only?: string[]): void {
  const page: Page = { blocks: new Map(), walked: new Set(), layouts: [], only }
  walkLayer({ ...outer, page, mayNotRun: outer.mayNotRun || only !== undefined }, [])
}

function walkLayer (visit: Visit, below: TemplateFile[]): void {
  const { flow, file, page, scope, trail } = visit
  flow.reached.add(file.path)
  if (!file.isWhole) scope.doubt('some')

  for (const node of blocksIn(file).all) getOrMake(page.blocks, node.name.value, () => []).push({ node, file, trail })
  page.layouts = []
  flow.walk(visit, file.tree)

  const layouts = page.layouts.filter(({ path }) => ![file, ...below].includes(flow.project.file(path)))
  for (const { path, at } of layouts) {
    const blocks = new Map(Array.from(page.blocks, ([name, list]) => [name, [...list]]))
    const layout = flow.project.file(path)
    checkVariableProps(visit, at, layout, scope)

    // With one layout the scope goes on, so that the page's macros see what the layout sets.
    walkLayer({
      ...visit,
      file: layout,
      scope: layouts.length === 1 ? scope : scope.copy().scope,
      page: { ...page, blocks, walked: new Set() },
      trail: stepAt(visit, at, 'layout', 'extended')
    }, [file, ...below])
  }

  // No layout prints these, or it is not known which does.
  if (layouts.length === 0) {
    const isComputed = blocksIn(file).extensions.some(({ template }) => isWhollyComputed(template))
    if (isComputed) flow.verdicts.giveToAny(scope.own.keys())

    for (const name of page.blocks.keys()) walkDefinitions({ ...visit, mayNotRun: true }, name)
  }
}

/** A block of a page with a layout waits until the layout prints it. */
export function walkBlock (visit: Visit, node: BlockNode): void {
  const { hasLayout, outer } = blocksIn(visit.file)
  const waits = visit.page.layouts.length > 0 || (hasLayout && outer.includes(node))
  if (!waits) walkDefinitions(visit, node.name.value)
}

function walkDefinitions (visit: Visit, name: string): void {
  const { page } = visit
  let mayNotRun = visit.mayNotRun && !page.only?.includes(name)

  for (const { node, file, trail } of page.blocks.get(name) ?? []) {
    if (!page.walked.has(node)) {
      const inner = inBody({ ...visit, file, trail, mayNotRun })
      inner.scope.own.set('super', { value: functionOf(MARKUP) })
      page.walked.add(node)
      visit.flow.walk(inner, node.body)
    }
    // The layout's own content runs only through `super()`.
    mayNotRun ||= !callsSuper(node)
  }
}

function callsSuper (block: BlockNode): boolean {
  return getOrMake(supers, block, () => findNode(block.body, node => isName(node, 'super')) !== undefined)
}

export function extend (visit: Visit, node: IncludeNode): void {
  const { paths, isKnown } = templatesOf(visit, node.template)
  visit.page.layouts.push(...paths.map(path => ({ path, at: node })))
  // A layout that is not known may set or import anything.
  if (!isKnown) visit.scope.top.doubt('most')
}

export function include (visit: Visit, node: IncludeNode): void {
  const { paths, isKnown } = templatesOf(visit, node.template)
  for (const path of paths) walkIncluded(visit, path, node, 'included')
  if (!isKnown && isWhollyComputed(node.template)) visit.flow.verdicts.giveToAny(visit.scope.all().keys())
}

/** Walks a template that sees the variables of this place, and `more`. */
export function walkIncluded (visit: Visit, path: string, at: Node, label: string, more?: Variables): void {
  const { flow } = visit
  const file = flow.project.file(path)

  // In Nunjucks a `set` in a loop reaches the variables of the includer.
  for (const name of assignedInLoops(file)) {
    const holder = visit.scope.holderOf(name)
    const member = holder?.kind === 'shared' ? undefined : holder?.own.get(name)
    if (member !== undefined) holder?.own.set(name, { ...member, value: union([member.value, UNKNOWN]) })
  }

  const { scope, key } = visit.scope.copy(more)
  checkVariableProps(visit, at, file, scope)

  const trail = stepAt(visit, at, 'include', label)
  flow.enter({ ...visit, file, scope, trail }, file.tree, key, walkTemplate)
}

export function importAll (visit: Visit, node: ImportNode): void {
  const exported = exportsOf(visit, node)
  const value = exported.isOpen ? UNKNOWN : dictOf(exported.members)
  define(visit, node.target, node.target.value, { value })
}

/** A name that the file lacks is a finding without `--strict` too. */
export function importSome (visit: Visit, node: FromImportNode): void {
  const { members } = exportsOf(visit, node)
  for (const [name, alias] of importNames(node)) define(visit, node, alias, members.get(name) ?? { value: UNKNOWN })
}

/** A macro or an import is seen at the top of the template too, wherever it stands. */
export function define ({ scope, file }: Visit, at: Position, name: string, member: Member): void {
  const defined = { declaration: declaredAt(file, at), ...member, isDefinition: true }
  const earlier = scope.top.own.get(name)
  scope.top.own.set(name, earlier === undefined ? defined : { ...defined, value: union([earlier.value, member.value]) })
  scope.own.set(name, defined)
}

function exportsOf (visit: Visit, node: ImportNode | FromImportNode): Variables {
  const { flow } = visit
  const { paths, isKnown } = templatesOf(visit, node.template)
  const exported = isKnown ? new Variables() : Variables.open()

  for (const path of paths) {
    const file = flow.project.file(path)
    const { scope: outer, key } = node.withContext ? visit.scope.copy() : { scope: flow.globals, key: '' }

    const scope = getOrMake(flow.imports, `${path}\n${key}`, () => {
      const own = new Scope(outer, 'template')
      // Until it is done, a file that imports this one in turn knows nothing of it.
      flow.imports.set(`${path}\n${key}`, new Scope(undefined, 'template').doubt('some'))
      if (flow.isWalking(file.tree)) return own.doubt('some')

      const trail = stepAt(visit, node, 'call', 'imported')
      const inner = { ...visit, file, scope: own, trail, form: UNKNOWN, mayNotRun: true, isInMacro: false }
      flow.enter(inner, file.tree, `import ${key}`, walkTemplate)
      return own
    })

    for (const [name, member] of scope.own) exported.add(name, member)
    exported.isOpen ||= scope.known !== 'all' && scope.known !== outer.known
  }
  return exported
}

/** The files that an expression names, and whether those are all that it can. */
export function templatesOf (visit: Visit, node: Node): { paths: string[], isKnown: boolean } {
  const { flow, file } = visit
  const shapes = present(flow.evaluate(visit, node))
  const names = shapes.flatMap(shape => shape.kind === 'string' ? shape.literal ?? [] : [])
  const paths = flow.project.findAll(names, file.source)
  return { paths, isKnown: paths.length > 0 && paths.length === shapes.length }
}
