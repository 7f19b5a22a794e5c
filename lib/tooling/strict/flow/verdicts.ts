// What each way through a template makes of each node. A fault counts only if no way finds the node in order.
import type { ErrorCode } from '../../../support/errors.js'
import { getOrMake } from '../../../support/maps.js'
import type { Node, Position } from '../../../template/parse/nodes.js'
import type { TemplateFile } from '../../check/file.js'
import type { Step } from '../../check/problems.js'

/** The steps that lead to a template, the last first. */
export interface Trail extends Step {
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

  pass (node: Node, code: ErrorCode): void {
    this.#of(code).set(node, null)
  }

  /** Of several faults, the first is kept. */
  fail (node: Node, code: ErrorCode, make: () => Fault): void {
    const verdicts = this.#of(code)
    if (!verdicts.has(node)) verdicts.set(node, make())
  }

  faults (): Fault[] {
    return [...this.#byCode.values()].flatMap(verdicts => [...verdicts.values()].filter(fault => fault !== null))
  }

  #of (code: ErrorCode): Map<Node, Fault | null> {
    return getOrMake(this.#byCode, code, () => new Map())
  }
}
