// One run of the checker over one registration of the plugin.
import { isInside } from '../../support/paths.js'
import { isThenable } from '../../support/promises.js'
import type { CallNode, FilterNode, Node, Position } from '../../template/parse/nodes.js'
import { guardDepth } from '../../template/parse/parser.js'
import { isHelper, walk } from '../../template/parse/tree.js'
import { checkClientCode } from './assets.js'
import { checkByCompiling } from './compile.js'
import { checkComponent } from './components.js'
import { Findings } from './problems.js'
import { unreadableFolders, type Project } from './project.js'
import { checkReference } from './references.js'
import { checkCall, checkFilter, checkHelper, checkPlainAttributes, checkTest } from './registered.js'
import type { Visit } from './visit.js'

/** What runs have found so far. */
export interface Tally {
  readonly findings: Findings
  /** The paths of the templates that were checked. */
  readonly checked: Set<string>
  readonly passedOver: Set<string>
}

export function newTally (): Tally {
  return { findings: new Findings(), checked: new Set(), passedOver: new Set() }
}

/** Checks all of a project's templates, or those in the folders of `only`. */
export function checkProject (project: Project, tally: Tally, verifyAsset?: Visit['verifyAsset'], only?: string[]): Promise<void> {
  const wanted = (path: string): boolean => only?.some(folder => folder === path || isInside(folder, path)) ?? true
  const folders = project.folders()
  for (const [path, error] of folders.flatMap(folder => [...unreadableFolders(folder)])) {
    if (wanted(path)) tally.findings.add(error, project.engine.loader.nameOf(path), path)
  }
  return checkTemplates(project, folders.flatMap(folder => project.templatesIn(folder)).filter(wanted), tally, verifyAsset)
}

/** Checks these templates, and those that they use. */
export async function checkTemplates (project: Project, first: string[], tally: Tally, verifyAsset: Visit['verifyAsset'] = () => {}): Promise<void> {
  const { views } = project
  const { findings } = tally
  const componentNames = new Map([...views.components.paths()].map(([name, path]) => [path, name]))
  const paths = new Set(first)
  const pending: Array<PromiseLike<unknown>> = []
  for (const path of paths) {
    const file = project.file(path)
    const report = (at: Position, error: unknown): void => findings.add(file.source.errorAt(at, error), '', path)
    const visit: Visit = {
      project,
      file,
      report,
      verifyAsset,
      passOver: what => tally.passedOver.add(what),
      follow: other => paths.add(other),
      attempt (at, work) {
        try {
          const result = work()
          if (isThenable(result)) pending.push(result.then(undefined, (error: unknown) => report(at, error)))
        } catch (error) {
          report(at, error)
        }
      }
    }
    for (const error of file.errors) findings.add(error, '', path)
    for (const name of file.foreign) visit.passOver(`{% ${name} %}`)
    visit.attempt(file.tree, () => guardDepth(file.source, () => walk(file.tree, node => checkNode(visit, node))))
    if (project.knowsApp) checkPlainAttributes(visit)
    checkByCompiling(visit, componentNames.get(path))
    tally.checked.add(path)
  }
  await Promise.all(pending)
  await checkClientCode(views, paths, findings)
}

function checkNode (visit: Visit, node: Node): void {
  if (node.typename === 'Filter') return checkFilter(visit, node as FilterNode)
  if (node.typename === 'FunCall') return checkCall(visit, node as CallNode)
  if (node.typename === 'Is') return checkTest(visit, node as Node & { right: Node })
  checkReference(visit, node)
  if (!isHelper(node)) return
  checkComponent(visit, node)
  checkHelper(visit, node)
}
