// The problems of one run, each once, in the order of their files.
import type { ErrorCode, TagHelpersError } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { locationOf, type Source } from '../../template/parse/source.js'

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

/** The results of a finished check, as plain data. */
export interface Outcome {
  findings: Finding[]
  /** How many templates were checked. */
  templates: number
  /** The names that only the app can know. */
  passedOver: string[]
}

/** What a check has come to so far. */
export class Results {
  readonly findings = new Findings()
  /** The paths of the templates that were checked. */
  readonly checked = new Set<string>()
  readonly passedOver = new Set<string>()

  toOutcome (): Outcome {
    return { findings: this.findings.list(), templates: this.checked.size, passedOver: [...this.passedOver] }
  }
}

export class Findings {
  readonly #byKey = new Map<string, Finding>()
  readonly #lines = new WeakMap<Source, string[]>()

  /** The fallbacks count for an error with no place of its own. Of two errors that say the same, the first is kept. */
  add (error: TagHelpersError, fallbackTemplate = '', fallbackPath?: string): void {
    const { template = fallbackTemplate, line = 0, column = 0, code, problem, fix } = error
    const source = locationOf(error)?.source
    const path = source?.path ?? fallbackPath

    const key = [path ?? template, line, column, code, problem].join('\n')
    if (this.#byKey.has(key)) return

    const text = this.#lineOf(source, line)
    this.#byKey.set(key, { template, path, line, column, text, code, problem, fix })
  }

  list (): Finding[] {
    return [...this.#byKey.values()].sort(byPlace)
  }

  #lineOf (source: Source | undefined, line: number): string | undefined {
    if (source === undefined || source.text === '') return undefined

    const lines = getOrMake(this.#lines, source, () => source.text.split(/\r?\n/))
    return lines[line - 1]
  }
}

export function toProblem ({ template, line, column, code, problem, fix }: Finding): Problem {
  return { template, line, column, code, message: `${problem} ${fix}`.trim() }
}

function byPlace (a: Finding, b: Finding): number {
  return byName(a.template, b.template) || byName(a.path, b.path) || a.line - b.line || a.column - b.column
}

/** Not by locale, so that the order is the same on each machine. */
function byName (a = '', b = ''): number {
  if (a === b) return 0
  return a < b ? -1 : 1
}
