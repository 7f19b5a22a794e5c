// What `--strict` adds to a check.
import { holds } from '../../support/paths.js'
import { isInstalled } from '../check/packages.js'
import type { Results, StrictOptions } from '../check/problems.js'
import { isShipped, type Project } from '../check/project.js'
import { compilerFor, StrictChecker } from './checker.js'
import { withForms } from './with-forms.js'

/** It follows the ordinary check, whose `results` say which templates count. */
export function checkStrictly (project: Project, results: Results, options: StrictOptions, folders?: string[]): void {
  const { roots } = project.views.settings
  const checker = new StrictChecker(withForms(project), compilerFor(roots, options.project))

  // Pages outside `folders` still give their types to the templates inside.
  const selected = new Set(project.startingTemplates(folders))
  checker.uses.read([...project.startingTemplates(), ...selected])
  checker.uses.read(checker.app.calls.flatMap(call => checker.app.pathsOf(call)).filter(path => !checker.uses.has(path)))

  // Nobody can fix a template of a package, and most take options that a caller may leave out.
  const isOwn = (path: string): boolean => !isInstalled(path) && !isShipped(path)
  const checked = checker.uses.paths.filter(path => selected.has(path) || (results.checked.has(path) && isOwn(path)))
  checker.checkTemplates(checker.uses.paths, new Set(checked), results)

  const hasWholeRoot = folders?.some(folder => roots.some(root => holds(folder, root))) ?? true
  if (hasWholeRoot) checker.checkSources(results)
  for (const note of checker.notes) results.notes.add(note)
}
