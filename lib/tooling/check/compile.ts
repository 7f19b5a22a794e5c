// Compiles a template for what the compiler and the built-in tags find wrong in it.
import { isFault } from '../../support/errors.js'
import { compilerFor } from '../../template/compile/index.js'
import { Scope } from '../../template/compile/scope.js'
import { locationOf } from '../../template/parse/source.js'
import { walk } from '../../template/parse/tree.js'
import type { FileCheck } from './file-check.js'

/** components.ts finds these too, also where the compiler cannot, and knows when to keep quiet about them. */
const CHECKED_ELSEWHERE = new Set(['FST_TH_UNKNOWN_COMPONENT', 'FST_TH_MISSING_PROP'])

export function checkByCompiling (check: FileCheck, componentName: string | undefined): void {
  const { project, file } = check

  try {
    for (const problem of project.engine.compile(file.source, file.tree).problems) {
      if (file.isWhole || locationOf(problem)?.source === file.source) reportOwn(check, problem)
    }
  } catch (error) {
    // A guessed tree may not compile for reasons that the file does not have.
    if (file.errors.length === 0 || isFault(error)) reportOwn(check, error)
    compileNodeByNode(check)
  }

  if (componentName === undefined || !file.isWhole) return
  try {
    project.views.components.get(componentName)
  } catch (error) {
    reportOwn(check, error)
  }
}

/** What is wrong in a component that this file uses is reported with that component. */
function reportOwn (check: FileCheck, error: unknown): void {
  if (isFault(error) && CHECKED_ELSEWHERE.has(error.code)) return

  const { path, source, tree } = check.file
  const at = locationOf(error)
  const isHere = at === undefined || ((at.source.path ?? path) === path && at.template === source.name)
  if (isHere) check.report(tree, error)
}

/** The compiler stops at some errors. Since its code is not wanted, it can as well go on with the next node. */
function compileNodeByNode (check: FileCheck): void {
  const { source, tree } = check.file
  try {
    const c = compilerFor(check.project.engine, source, tree)
    const compile = c.compile.bind(c)
    c.compile = node => {
      try {
        compile(node)
      } catch (error) {
        if (!isFault(error)) throw error
        reportOwn(check, error)
      }
    }

    c.functionBody(tree, new Scope(), () => c.compile(tree))
    walk(tree, node => {
      if (node.typename === 'Block') c.functionBody(node, new Scope(), () => c.compile(node.body))
    })

    for (const problem of c.problems) {
      if (locationOf(problem)?.source === source) reportOwn(check, problem)
    }
  } catch {
    // The first attempt has reported what stops the compiler altogether.
  }
}
