// Checks the templates that a template names: layouts, includes, imports and partials.
import { fileNames, partialTag } from '../../helpers/partial.js'
import { readFlag, wrongValue } from '../../html/read.js'
import { show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import { isLiteral, literalBag } from '../../template/compile/attributes.js'
import type {
  FromImportNode, HelperNode, IncludeNode, LiteralNode, MacroNode, Node
} from '../../template/parse/nodes.js'
import { importNames, isHelper, setNames, walk } from '../../template/parse/tree.js'
import { writtenAttributes } from './attributes.js'
import { isDamaged, type TemplateFile } from './file.js'
import type { Project } from './project.js'
import type { Visit } from './visit.js'

export interface Reference {
  /** The first of these that exists is used. */
  names: string[]
  /** A name is computed, so any template may be used. */
  computed: boolean
  /** One of `names` must exist. */
  required: boolean
}

const STATEMENTS = new Set(['Extends', 'Include', 'Import', 'FromImport'])

/** The templates that a node names, if it is one that does. */
export function referenceOf (project: Project, node: Node): Reference | undefined {
  if (isHelper(node)) return node.tag === partialTag ? partialReference(project, node) : undefined
  if (!STATEMENTS.has(node.typename)) return undefined
  const { template, ignoreMissing } = node as IncludeNode
  const name = template.typename === 'Literal' ? (template as LiteralNode).value : undefined
  return typeof name === 'string' ? { names: [name], computed: false, required: ignoreMissing !== true } : { names: [], computed: true, required: false }
}

export function checkReference (visit: Visit, node: Node): void {
  const { project, file } = visit
  const reference = referenceOf(project, node)
  if (reference === undefined) return isHelper(node) ? checkTemplateAttribute(visit, node) : undefined
  if (isHelper(node)) return checkPartial(visit, node)
  const { template, ignoreMissing } = node as IncludeNode
  for (const name of choices(template)) use(visit, node, { names: [name], computed: false, required: ignoreMissing !== true })
  const path = node.typename === 'FromImport' && !reference.computed ? project.find(reference.names[0]!, file.source) : undefined
  if (path !== undefined) checkImports(visit, node as FromImportNode, project.file(path))
}

/** The literal names in `"a.njk"` or `"modal.njk" if isFragment else "page.njk"`. */
function choices (node: Node | null | undefined): string[] {
  if (node?.typename === 'Literal') return [(node as LiteralNode).value].filter(value => typeof value === 'string')
  if (node?.typename === 'Group') return choices(node.children.at(-1))
  const { body, else_: otherwise } = Object(node) as { body: Node, else_: Node | null }
  return node?.typename === 'InlineIf' ? [...choices(body), ...choices(otherwise)] : []
}

function partialReference ({ engine }: Project, node: HelperNode): Reference {
  const { attributes, open } = writtenAttributes(node)
  const named = (wanted: string): typeof attributes => attributes.filter(({ name }) => name.toLowerCase() === wanted)
  const given = [...named('name'), ...named('fallback')]
  const names = given.filter(isLiteral).flatMap(({ value }) => fileNames(engine, String((value as LiteralNode).value)))
  const optional = named('optional').some(flag => !isLiteral(flag) || !['false', false].includes((flag.value as LiteralNode).value as string))
  // A fallback is there for when the name finds nothing, so it must exist even beside a computed name.
  const lastIsKnown = given.length > 0 && isLiteral(given.at(-1)!)
  return { names, computed: open || !given.every(isLiteral), required: lastIsKnown && !open && !optional }
}

function checkPartial (visit: Visit, node: HelperNode): void {
  if (isDamaged(node)) return
  const { attributes, open } = writtenAttributes(node)
  visit.attempt(node, () => readFlag(literalBag(attributes.filter(isLiteral))!, 'optional'))
  if (!open && !attributes.some(({ name }) => ['name', 'fallback', 'optional'].includes(name.toLowerCase()))) {
    visit.report(node, wrongValue('name', undefined, 'Give the name of a template.'))
  }
  use(visit, node, partialReference(visit.project, node))
}

/** The `template` of the forms plugin's <editor> and <display>, and of a menu or a trail. */
function checkTemplateAttribute (visit: Visit, node: HelperNode): void {
  if (isDamaged(node)) return
  const { engine } = visit.project
  const { attributes } = writtenAttributes(node)
  const isField = ['editor', 'display'].includes(node.name) && engine.tags.attribute('form', 'th-form') !== undefined
  const isNav = attributes.some(({ name }) => ['th-menu', 'th-breadcrumbs'].includes(name) && engine.tags.attribute(node.name, name) !== undefined)
  if (!isField && !isNav) return
  for (const { value } of attributes.filter(attribute => attribute.name.toLowerCase() === 'template' && isLiteral(attribute))) {
    const name = `${isField ? `${node.name}s/` : ''}${String((value as LiteralNode).value)}`
    use(visit, node, { names: [...isField ? [`${name}.njk`] : [], ...fileNames(engine, name)], computed: false, required: true })
  }
}

function use (visit: Visit, node: Node, { names, required }: Reference): void {
  const { project, file: { source } } = visit
  const { engine } = project
  const paths = names.map(name => project.find(name, source)).filter(path => path !== undefined)
  for (const path of paths) visit.follow(path)
  if (paths.length > 0 || !required) return
  const name = names.findLast(candidate => candidate.endsWith(engine.endings[0]!)) ?? names.at(-1)!
  if (!project.knowsApp && names.some(candidate => project.mayBeElsewhere(candidate, source))) return visit.passOver(`the template ${show(name)}`)
  if (engine.env.loaders.length === 1) return visit.report(node, notFound(visit, name))
  visit.attempt(node, async () => {
    for (const candidate of names) if (await engine.templates.find(candidate, source) !== undefined) return
    throw notFound(visit, name)
  })
}

function notFound ({ project, file }: Visit, name: string): Error {
  const folder = file.source.name.replace(/[^/]*$/, '')
  const all = project.names()
  const known = name.startsWith('./') ? all.filter(other => other.startsWith(folder)).map(other => `./${other.slice(folder.length)}`) : all
  const withEnding = project.engine.endings.map(ending => name + ending).find(other => known.includes(other))
  const fix = didYouMean(withEnding ?? name, known, 'Create it, or give its path below a template root.')
  return fault('FST_TH_TEMPLATE_NOT_FOUND', `There is no template ${show(name)}.`, fix)
}

function checkImports (visit: Visit, node: FromImportNode, from: TemplateFile): void {
  const defined = new Set<string>()
  let open = !from.isWhole
  walk(from.tree, inner => {
    if (inner.typename === 'Macro') defined.add((inner as MacroNode).name.value)
    if (inner.typename === 'Set') for (const name of setNames(inner)) defined.add(name)
    open ||= inner.typename === 'Extends' || inner.typename.startsWith('CallExtension')
    return inner.typename !== 'Macro'
  })
  for (const { name } of from.header?.props ?? []) defined.add(name)
  for (const [index, [name]] of importNames(node).entries()) {
    if (open || defined.has(name)) continue
    const fix = didYouMean(name, defined, `Import one of the names that the file defines: ${[...defined].join(', ') || 'it has none'}.`)
    visit.report(node.names.children[index]!, fault('FST_TH_RENDER', `Cannot import \`${name}\` from ${from.source.name}.`, fix))
  }
}
