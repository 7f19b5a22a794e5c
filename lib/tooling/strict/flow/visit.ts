// One way through a template, at one place in it.
import type { ErrorCode } from '../../../support/errors.js'
import type { AttributeNode, BlockNode, Node, Position, SpreadNode } from '../../../template/parse/nodes.js'
import type { TemplateFile } from '../../check/file.js'
import type { Declaration, Value } from '../types/value.js'
import type { Variables } from '../types/variables.js'
import type { Flow } from './flow.js'
import { Scope } from './scope.js'
import type { Slots } from './slots.js'
import type { Trail } from './verdicts.js'

/** A template with its layouts. */
export interface Page {
  /** For each name, the page's block and then those of its layouts. */
  readonly blocks: Map<string, Array<{ node: BlockNode, file: TemplateFile, trail: Trail | undefined }>>
  readonly walked: Set<BlockNode>
  /** The layouts that the template which is being walked has named so far. */
  layouts: Array<{ path: string, at: Node }>
  /** The blocks that `viewBlock` asks for. */
  readonly only?: string[] | undefined
}

export interface Visit {
  readonly flow: Flow
  readonly file: TemplateFile
  readonly scope: Scope
  readonly page: Page
  readonly trail: Trail | undefined
  /** The data of the form around the place. */
  readonly form: Value
  /** With this data the place may never be reached, so what it lacks is a fault only as a near miss. */
  readonly mayNotRun: boolean
  /** A macro often takes a dict of options, and tests one to know whether it has another. */
  readonly isInMacro: boolean
  /** Inside a `<cache>`: the variables that its attributes give, and the file that has it. */
  readonly cache?: { variables: Variables, file: TemplateFile, key: string }
  /** In the body of a component: its name, and its slots if those are known. */
  readonly component?: { tag: string, slots: Slots | undefined }
  /** Among the attributes of a helper. */
  onAttribute? (visit: Visit, node: AttributeNode | SpreadNode): void
}

export type Message = [problem: string, fix: string]

export function pass ({ flow }: Visit, node: Node, code: ErrorCode): void {
  flow.verdicts.pass(node, code)
}

export function fail (visit: Visit, node: Node, code: ErrorCode, say: () => Message, at: Position = node): void {
  const { flow, file, trail } = visit

  flow.verdicts.fail(node, code, () => {
    const [problem, fix] = say()
    return { code, file, at, trail, problem, fix }
  })
}

/** With a scope of its own, which `set` does not leave. */
export function inBody (visit: Visit): Visit {
  return { ...visit, scope: new Scope(visit.scope, 'body') }
}

/** The trail of a template that is entered from this node. */
export function stepAt ({ file, trail }: Visit, at: Position, kind: Trail['kind'], label: string): Trail {
  return { kind, label, ...declaredAt(file, at)(), outer: trail }
}

export function declaredAt ({ path }: TemplateFile, { lineno, colno }: Position): () => Declaration {
  return () => ({ path, line: lineno + 1, column: colno + 1 })
}
