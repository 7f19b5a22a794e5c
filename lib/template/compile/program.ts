// Turns generated code into functions, with the values and the positions that it names.
import { fault, messageOf } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import type { Position } from '../parse/nodes.js'
import type { Environment } from '../parse/nunjucks.js'
import { TOP, type Source, type TagLocation } from '../parse/source.js'
import * as runtime from '../render/runtime.js'

interface SourcePosition extends Position {
  readonly source: Source
}

const RUNTIME_NAMES = Object.keys(runtime).join(', ')

export class Program {
  readonly #constants = new Map<unknown, string>()
  readonly #positions: SourcePosition[] = []

  /** The name under which the code finds a value that exists already. */
  constant (value: unknown): string {
    return getOrMake(this.#constants, value, () => `k${this.#constants.size}`)
  }

  /** The number by which the code names a position, for `locationAt`. */
  position (source: Source, { lineno, colno }: Position): number {
    return this.#positions.push({ source, lineno, colno }) - 1
  }

  /** Runs `code`, statements that end with a `return`. */
  evaluate<T> (code: string, source: Source, env: Environment): T {
    const program = `"use strict";
const { ${RUNTIME_NAMES} } = imports;
const [${[...this.#constants.values()].join(', ')}] = constants;
let late;
${code}`

    let run: (...args: unknown[]) => T
    try {
      run = new Function('imports', 'constants', 'env', 'locationAt', program) as typeof run
    } catch (error) {
      const problem = `An expression in this template is not valid: ${messageOf(error)}.`
      throw source.errorAt(TOP, fault('FST_TH_SYNTAX', problem, 'Look for a doubled sign, as in `--a`.', error))
    }

    const locationAt = (index: number): TagLocation => {
      const position = this.#positions[index]!
      return position.source.location(position)
    }
    return run(runtime, [...this.#constants.keys()], env, locationAt)
  }
}
