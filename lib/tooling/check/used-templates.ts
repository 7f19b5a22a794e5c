// Checks that the templates which a template names exist and have what it imports, and has them checked in turn.
import { readFlag, wrongValue } from '../../html/read.js'
import { show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { FromImportNode, HelperNode, Node } from '../../template/parse/nodes.js'
import { importNames, setNames, stringOf, walk } from '../../template/parse/tree.js'
import { bagOfLiterals, writtenAttributes } from './attributes.js'
import type { FileCheck } from './file-check.js'
import type { TemplateFile } from './file.js'
import {
  isPartial, partialReference, possibleReferences, templateAttributeReferences, type LoadingStatement, type Reference
} from './references.js'

const PARTIAL_ATTRIBUTES = ['name', 'fallback', 'optional']

export function checkLoadingStatement (check: FileCheck, node: LoadingStatement): void {
  for (const reference of possibleReferences(node)) checkReference(check, node, reference)
  if (node.typename === 'FromImport') checkImports(check, node)
}

export function checkHelperTemplates (check: FileCheck, node: HelperNode): void {
  if (isPartial(node)) return checkPartial(check, node)
  for (const reference of templateAttributeReferences(check.project, node)) checkReference(check, node, reference)
}

function checkPartial (check: FileCheck, node: HelperNode): void {
  const { attributes, hasSpread } = writtenAttributes(node)
  check.attempt(node, () => readFlag(bagOfLiterals(attributes), 'optional'))

  const mayHaveName = hasSpread || attributes.some(({ name }) => PARTIAL_ATTRIBUTES.includes(name.toLowerCase()))
  if (!mayHaveName) check.report(node, wrongValue('name', undefined, 'Give the name of a template.'))

  checkReference(check, node, partialReference(check.project, node))
}

function checkReference (check: FileCheck, node: Node, { names, required }: Reference): void {
  const paths = check.project.findAll(names, check.file.source)
  for (const path of paths) check.follow(path)
  if (paths.length === 0 && required) checkMissing(check, node, names)
}

/** None of the names is a file in a root. */
function checkMissing (check: FileCheck, node: Node, names: string[]): void {
  const { project, file: { source } } = check
  const { engine } = project
  const shown = names.findLast(name => name.endsWith(`.${engine.extension}`)) ?? names.at(-1)!

  if (!project.knowsApp && names.some(name => project.mayBeElsewhere(name, source))) {
    return check.passOver(`the template ${show(shown)}`)
  }
  if (engine.env.loaders.length === 1) return check.report(node, notFound(check, shown))

  // A loader of the app's own may have it.
  check.attempt(node, async () => {
    for (const name of names) {
      if (await engine.templates.find(name, source) !== undefined) return
    }
    throw notFound(check, shown)
  })
}

function notFound ({ project, file }: FileCheck, name: string): Error {
  const known = name.startsWith('./') ? relativeNames(project.names(), file) : project.names()
  const withEnding = project.engine.endings.map(ending => name + ending).find(other => known.includes(other))

  const fix = didYouMean(withEnding ?? name, known, 'Create it, or give its path below a template root.')
  return fault('FST_TH_TEMPLATE_NOT_FOUND', `There is no template ${show(name)}.`, fix)
}

/** The names in the folder of a file, as that file can write them. */
function relativeNames (names: string[], { source }: TemplateFile): string[] {
  const folder = source.name.replace(/[^/]*$/, '')
  return names.filter(name => name.startsWith(folder)).map(name => `./${name.slice(folder.length)}`)
}

function checkImports (check: FileCheck, node: FromImportNode): void {
  const { project, file } = check
  const template = stringOf(node.template)
  const [path] = template === undefined ? [] : project.findAll([template], file.source)
  if (path === undefined) return

  const imported = project.file(path)
  const exported = exportedNames(imported)
  if (exported === undefined) return

  for (const [index, [name]] of importNames(node).entries()) {
    if (exported.has(name)) continue

    const list = [...exported].join(', ') || 'it has none'
    const problem = `Cannot import \`${name}\` from ${imported.source.name}.`
    const fix = didYouMean(name, exported, `Import one of the names that the file defines: ${list}.`)
    check.report(node.names.children[index] ?? node, fault('FST_TH_RENDER', problem, fix))
  }
}

/** Undefined if the file may define names that it does not show. */
function exportedNames (file: TemplateFile): Set<string> | undefined {
  const names: string[] = []
  let mayHaveOthers = !file.isWhole

  walk(file.tree, node => {
    if (node.typename === 'Macro') names.push(node.name.value)
    if (node.typename === 'Set') names.push(...setNames(node))
    if (node.typename === 'Extends' || node.typename.startsWith('CallExtension')) mayHaveOthers = true
    return node.typename !== 'Macro'
  })

  for (const { name } of file.header?.props ?? []) names.push(name)
  return mayHaveOthers ? undefined : new Set(names)
}
