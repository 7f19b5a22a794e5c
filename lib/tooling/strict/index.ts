// What `--strict` adds to a check.
import { holds } from '../../support/paths.js'
import { isInstalled } from '../check/packages.js'
import type { Results, StrictOptions } from '../check/problems.js'
import { isSelected, isShipped, type Project } from '../check/project.js'
import { compilerFor, StrictChecker } from './checker.js'
import { finish } from './flow/entries.js'
import type { Compiler } from './source/compiler.js'
import { addPlugins } from './with-plugins.js'

/** The registrations of one app mostly have one program, which takes longer to make than all the rest. */
const compilers = new WeakMap<Results, Compiler>()

/** It follows the ordinary check, whose `results` say which templates count. */
export function checkStrictly (project: Project, results: Results, options: StrictOptions, folders?: string[]): void {
  const { roots } = project.views.settings
  addPlugins(project, results.checked)

  const checker = new StrictChecker(project, sharedCompiler(results, compilerFor(roots, options.project)))
  const { uses } = checker

  // Pages outside `folders` still give their types to the templates inside.
  const selected = new Set(project.startingTemplates(folders))
  uses.read([...project.startingTemplates(), ...selected])
  uses.read(checker.app.calls.flatMap(call => checker.app.pathsOf(call)).filter(path => !uses.has(path)))

  // Nobody can fix a template of a package, and most take options that a caller may leave out.
  const isOwn = (path: string): boolean => !isInstalled(path) && !isShipped(path)
  // A route may render a file of any ending, such as the text of an email.
  const isRendered = (path: string): boolean => checker.app.callsOf(path).length > 0 && isSelected(path, folders)
  const checked = uses.paths.filter(path => {
    return selected.has(path) || ((results.checked.has(path) || isRendered(path)) && isOwn(path))
  })
  finish(checker.checkTemplates(uses.paths, new Set(checked), results))

  const hasWholeRoot = folders?.some(folder => roots.some(root => holds(folder, root))) ?? true
  if (hasWholeRoot) checker.checkSources(results)
  for (const note of checker.notes) results.notes.add(note)
}

function sharedCompiler (results: Results, compiler: Compiler | string): Compiler | string {
  if (typeof compiler === 'string') return compiler
  if (compilers.get(results)?.configPath !== compiler.configPath) compilers.set(results, compiler)
  return compilers.get(results)!
}
