// The problems of one run, each once, in the order of their files.
import type { ErrorCode, TagHelpersError } from '../../support/errors.js'
import { locationOf } from '../../template/parse/source.js'

/** Something that is wrong in a template. */
export interface Problem {
  /** The file's path below its root; or the option, for a problem that is in no template. */
  template: string
  /** From 1; 0 for a problem that is in no template. */
  line: number
  /** From 1; 0 for a problem that is in no template. */
  column: number
  code: ErrorCode
  /** What is wrong, and then how to fix it. */
  message: string
}

/** A problem, with what it takes to show it in its place. */
export interface Finding {
  template: string
  path: string | undefined
  line: number
  column: number
  /** The line as it is written. */
  text: string | undefined
  code: ErrorCode
  problem: string
  fix: string
}

export class Findings {
  readonly #byKey = new Map<string, Finding>()
  readonly #lines = new WeakMap<object, string[]>()

  /** `template` and `path` count for an error that does not have its own. Of two errors that say the same, the first is kept. */
  add (error: TagHelpersError, template = '', path?: string): void {
    const source = locationOf(error)?.source
    const { line = 0, column = 0, code, problem, fix } = error
    if (source !== undefined && !this.#lines.has(source)) this.#lines.set(source, source.text.split(/\r?\n/))
    const text = source?.text ? this.#lines.get(source)![line - 1] : undefined
    this.keep({ template: error.template ?? template, path: source?.path ?? path, line, column, text, code, problem, fix })
  }

  keep (finding: Finding): void {
    const key = [finding.path ?? finding.template, finding.line, finding.column, finding.code, finding.problem].join('\n')
    if (!this.#byKey.has(key)) this.#byKey.set(key, finding)
  }

  list (): Finding[] {
    const byName = (a = '', b = ''): number => a < b ? -1 : Number(a > b)
    return [...this.#byKey.values()].sort((a, b) => byName(a.template, b.template) || byName(a.path, b.path) || a.line - b.line || a.column - b.column)
  }
}

export function toProblem ({ template, line, column, code, problem, fix }: Finding): Problem {
  return { template, line, column, code, message: `${problem} ${fix}`.trim() }
}
