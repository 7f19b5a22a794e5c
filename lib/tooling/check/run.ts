// One run of the checker over one registration of the plugin.
import type { HelperNode, Node } from '../../template/parse/nodes.js'
import { guardDepth } from '../../template/parse/parser.js'
import { isHelper, walk } from '../../template/parse/tree.js'
import { checkClientCode, type UrlVerifier } from './asset-files.js'
import { checkAssetTag } from './asset-tags.js'
import { checkByCompiling } from './compile.js'
import { checkComponent } from './components.js'
import { isDamaged } from './damaged.js'
import { checkCall, checkFilter, checkTest } from './expressions.js'
import { FileCheck, type Run } from './file-check.js'
import { unreadableFolders } from './folders.js'
import { checkHelper, checkPlainAttributes } from './helpers.js'
import type { Results } from './problems.js'
import { isSelected, type Project } from './project.js'
import { isLoadingStatement } from './references.js'
import { checkHelperTemplates, checkLoadingStatement } from './used-templates.js'

/** Checks a project's own templates, or those in the folders of `only`, and all that they use. */
export function checkProject (
  project: Project,
  results: Results,
  verifyAsset?: UrlVerifier,
  only?: string[]
): Promise<void> {
  for (const [path, error] of unreadableFolders(project.startingRoots(only))) {
    if (isSelected(path, only)) results.findings.add(error, project.engine.loader.nameOf(path), path)
  }
  return checkTemplates(project, project.startingTemplates(only), results, verifyAsset)
}

/** Checks these templates, and those that they use. */
export async function checkTemplates (
  project: Project,
  templates: string[],
  results: Results,
  verifyAsset: UrlVerifier = () => {}
): Promise<void> {
  const run: Run = { project, results, verifyAsset, paths: new Set(templates), pending: [] }
  for (const path of run.paths) checkFile(run, path)

  await Promise.all(run.pending)
  await checkClientCode(project.views, run.paths, results.findings)
}

/** Checks one template, and not those that it uses, nor its client code. */
export async function checkAlone (project: Project, path: string, results: Results): Promise<void> {
  const run: Run = { project, results, verifyAsset: () => {}, paths: new Set(), pending: [] }
  checkFile(run, path)
  await Promise.all(run.pending)
}

function checkFile (run: Run, path: string): void {
  const { project, results } = run
  const file = project.file(path)
  const check = new FileCheck(run, file)

  for (const error of file.errors) results.findings.add(error, '', path)
  for (const name of file.unknownTags) check.passOver(`{% ${name} %}`)

  check.attempt(file.tree, () => {
    guardDepth(file.source, () => walk(file.tree, node => checkNode(check, node)))
  })
  if (project.knowsApp) checkPlainAttributes(check)
  checkByCompiling(check, project.componentName(path))

  results.checked.add(path)
}

function checkNode (check: FileCheck, node: Node): void {
  if (node.typename === 'Filter') checkFilter(check, node)
  else if (node.typename === 'FunCall') checkCall(check, node)
  else if (node.typename === 'Is') checkTest(check, node)
  else if (isLoadingStatement(node)) checkLoadingStatement(check, node)
  else if (isHelper(node)) checkHelperTag(check, node)
}

function checkHelperTag (check: FileCheck, node: HelperNode): void {
  checkComponent(check, node)
  if (isDamaged(node)) return

  checkHelperTemplates(check, node)
  checkHelper(check, node)
  checkAssetTag(check, node)
}
