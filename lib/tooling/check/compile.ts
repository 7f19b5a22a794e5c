// Compiles a template for what the compiler and the built-in tags find wrong in it.
import { isFault } from '../../support/errors.js'
import { compilerFor } from '../../template/compile/index.js'
import { Scope } from '../../template/compile/scope.js'
import type { BlockNode } from '../../template/parse/nodes.js'
import { locationOf } from '../../template/parse/source.js'
import { walk } from '../../template/parse/tree.js'
import type { Visit } from './visit.js'

/** components.ts finds these too, also where the compiler cannot, and knows when to keep quiet about them. */
const CHECKED_ELSEWHERE = new Set(['FST_TH_UNKNOWN_COMPONENT', 'FST_TH_MISSING_PROP'])

export function checkByCompiling (visit: Visit, componentName: string | undefined): void {
  const { project: { engine, views }, file } = visit
  const keep = (error: unknown): void => {
    // What is wrong in a component that this file uses is reported with that component.
    const at = locationOf(error)
    const elsewhere = at !== undefined && ((at.source.path ?? file.path) !== file.path || at.template !== file.source.name)
    if (!elsewhere && !(isFault(error) && CHECKED_ELSEWHERE.has(error.code))) visit.report(file.tree, error)
  }
  const isOwn = (error: unknown): boolean => file.isWhole || locationOf(error)?.source === file.source
  try {
    engine.compile(file.source, file.tree).problems.filter(isOwn).forEach(keep)
  } catch (error) {
    // A guessed tree may not compile for reasons that the file does not have.
    if (file.errors.length === 0 || isFault(error)) keep(error)
    compileInPieces(visit, keep)
  }
  if (componentName === undefined || !file.isWhole) return
  try {
    views.components.get(componentName)
  } catch (error) {
    keep(error)
  }
}

/** The compiler stops at some errors. Since its code is not wanted, it can as well go on with the next node. */
function compileInPieces ({ project, file }: Visit, keep: (error: unknown) => void): void {
  try {
    const c = compilerFor(project.engine, file.source, file.tree)
    const compile = c.compile.bind(c)
    c.compile = node => {
      try {
        compile(node)
      } catch (error) {
        if (!isFault(error)) throw error
        keep(error)
      }
    }
    c.functionBody(file.tree, new Scope(), () => c.compile(file.tree))
    walk(file.tree, node => { if (node.typename === 'Block') c.functionBody(node, new Scope(), () => c.compile((node as BlockNode).body)) })
    c.problems.filter(error => locationOf(error)?.source === file.source).forEach(keep)
  } catch {
    // The first attempt has reported what stops the compiler altogether.
  }
}
