// What each way through a template makes of each node. A fault counts only if no way finds the node in order.
import type { ErrorCode } from '../../../support/errors.js'
import { getOrMake } from '../../../support/maps.js'
import type { Node, Position } from '../../../template/parse/nodes.js'
import type { TemplateFile } from '../../check/file.js'
import type { Step } from '../../check/problems.js'

/** The steps that lead to a template, the last first. */
export interface Trail extends Step {
  /** A partial counts as an include, and a macro or a component as a call. */
  readonly kind: 'render' | 'layout' | 'include' | 'call'
  readonly outer: Trail | undefined
}

export interface Fault {
  readonly code: ErrorCode
  readonly file: TemplateFile
  readonly at: Position
  readonly trail: Trail | undefined
  readonly problem: string
  readonly fix: string
}

export class Verdicts {
  /** Null for a node that is in order. */
  readonly #byCode = new Map<ErrorCode, Map<Node, Fault | null>>()
  readonly #givenToAny = new Set<string>()

  pass (node: Node, code: ErrorCode): void {
    this.#of(code).set(node, null)
  }

  /** Of several faults, the first is kept. */
  fail (node: Node, code: ErrorCode, make: () => Fault): void {
    const verdicts = this.#of(code)
    if (!verdicts.has(node)) verdicts.set(node, make())
  }

  /** Notes the variables that a template gets whose name is not known. It may be any that another template uses. */
  giveToAny (names: Iterable<string>): void {
    for (const name of names) this.#givenToAny.add(name)
  }

  faults (): Fault[] {
    const all = [...this.#byCode.values()].flatMap(verdicts => [...verdicts])
    return all.flatMap(([node, fault]) => fault === null || this.#mayBeGiven(node, fault) ? [] : [fault])
  }

  #mayBeGiven (node: Node, { code, trail }: Fault): boolean {
    const isUsed = trail?.kind === 'layout' || trail?.kind === 'include'
    const isVariable = code === 'FST_TH_UNKNOWN_VARIABLE' && node.typename === 'Symbol'
    return isUsed && isVariable && this.#givenToAny.has(node.value)
  }

  #of (code: ErrorCode): Map<Node, Fault | null> {
    return getOrMake(this.#byCode, code, () => new Map())
  }
}
