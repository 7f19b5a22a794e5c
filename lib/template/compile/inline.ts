// Emits another template in the place of the include or partial that names it. inlining.ts says when.
import type { Node } from '../parse/nodes.js'
import { assignedIn } from './analysis.js'
import type { TemplateCompiler } from './compiler.js'
import type { Inlined } from './inlining.js'
import { Declarations, objectOf, quote, Scope } from './scope.js'
import { TextFlow } from './text-flow.js'

/** A variable that a partial has of its own. */
export interface OwnVariable {
  readonly name: string
  /** The JavaScript variable that holds its value. */
  readonly value: string
  /** The expression that it came from, if any. */
  readonly from?: Node
}

export function inlineInclude (c: TemplateCompiler, inlined: Inlined): void {
  emitInlined(c, inlined, templateScope(c, inlined, 'include'), [], c.isComponent)
}

export function inlinePartial (c: TemplateCompiler, inlined: Inlined, own: OwnVariable[]): void {
  const scope = templateScope(c, inlined, 'partial')

  // It has a copy of its caller's frame, so what its loops set stays in it.
  for (const name of inlined.analysis.assignedWithInlined) {
    scope.addLocal(name, c.variable(), c.scope.hasFrame ? `frame.lookup(${quote(name)})` : 'undefined')
  }
  for (const { name, value } of own) {
    if (inlined.analysis.names.has(name)) scope.addCopy(name, c.variable(), value)
  }

  emitInlined(c, inlined, scope, own, true)
}

function templateScope (c: TemplateCompiler, { tree, analysis }: Inlined, kind: 'include' | 'partial'): Scope {
  return new Scope({
    parent: c.scope,
    locals: c.variablesFor(assignedIn(tree)),
    inlined: kind,
    writesContext: analysis.needsContext(tree)
  })
}

function emitInlined (
  c: TemplateCompiler,
  inlined: Inlined,
  scope: Scope,
  own: OwnVariable[],
  isComponent: boolean
): void {
  const { source, tree, analysis } = inlined
  const lateNames = own.filter(({ from }) => from !== undefined && c.flow.mayBeLate(from)).map(({ name }) => name)

  const setting = {
    source,
    analysis,
    flow: new TextFlow(tree, c.engine, analysis, {
      lateNames: [...c.flow.lateNames, ...lateNames],
      hasState: c.flow.hasState
    }),
    options: c.engine.optionsFor(source),
    isComponent,
    scope,
    hoisted: new Declarations(),
    superValue: undefined
  }
  const outer = analysis.needsContext(tree) ? c.hold('context') : undefined

  function emit (): void {
    const variables = objectOf(own.map(({ name, value }) => [name, value]))
    if (outer !== undefined) c.line(`let context = Context.over(${outer}, ${variables});`)
    c.with(setting, () => c.compile(tree))
  }

  if (c.inValue) c.write(c.holdOutput(emit))
  else c.block(emit)
}
