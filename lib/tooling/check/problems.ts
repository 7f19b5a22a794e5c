// The problems of one run, each once, in the order of their files.
import { relative } from 'node:path'
import type { ErrorCode, TagHelpersError } from '../../support/errors.js'
import { getOrMake } from '../../support/maps.js'
import { isInside } from '../../support/paths.js'
import { locationOf, type Source } from '../../template/parse/source.js'

export interface StrictOptions {
  /** The path of a tsconfig.json or jsconfig.json, or of its folder. The default is the nearest. */
  project?: string | undefined
}

/** The options of `app.tagHelpers.check()`. */
export interface CheckOptions extends StrictOptions {
  /** Also checks variables and types. */
  strict?: boolean
}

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
  /** For a finding of the strict check: one way that leads to the template, from the nearest step to the render call. */
  via?: string
}

/** Something that is wrong in a source file. Only the strict check finds these. */
export interface SourceProblem extends Omit<Problem, 'template'> {
  /** The file's path from the folder of the tsconfig.json. */
  file: string
}

/** One step on the way to a template. */
export interface Step {
  /** Such as `in <x-price>`, `included` or `rendered`. */
  label: string
  path: string
  line: number
  column: number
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
  /** The nearest step first. */
  steps?: Step[]
  /** `template` then names a source file. */
  isInSource?: boolean
}

/** The results of a finished check, as plain data. */
export interface Outcome {
  findings: Finding[]
  /** How many templates were checked. */
  templates: number
  /** The names that only the app can know. */
  passedOver: string[]
  /** Lines on what a strict check had to leave out, and why. */
  notes: string[]
}

/** A comment that silences the next line, in a template or a source file. A reason may follow. */
const IGNORE = /(?:#-?|\/\/|\/\*)\s*th-ignore(?![\w-])/

/** What a check has come to so far. */
export class Results {
  readonly findings = new Findings()
  /** The paths of the templates that were checked. */
  readonly checked = new Set<string>()
  readonly passedOver = new Set<string>()
  readonly notes = new Set<string>()

  toOutcome (): Outcome {
    const { findings, checked, passedOver, notes } = this
    return { findings: findings.list(), templates: checked.size, passedOver: [...passedOver], notes: [...notes] }
  }
}

export class Findings {
  readonly #byKey = new Map<string, Finding>()
  readonly #lines = new WeakMap<Source, string[]>()

  /** The fallbacks count for an error with no place of its own. Of two errors that say the same, the first is kept. */
  add (error: TagHelpersError, fallbackTemplate = '', fallbackPath?: string, more?: Partial<Finding>): void {
    const { template = fallbackTemplate, line = 0, column = 0, code, problem, fix } = error
    const source = locationOf(error)?.source
    const path = source?.path ?? fallbackPath

    const key = [path ?? template, line, column, code, problem].join('\n')
    if (this.#byKey.has(key) || IGNORE.test(this.#lineOf(source, line - 1) ?? '')) return

    const text = this.#lineOf(source, line)
    this.#byKey.set(key, { template, path, line, column, text, code, problem, fix, ...more })
  }

  addStrict (error: TagHelpersError, steps: Step[] = []): void {
    this.add(error, '', undefined, steps.length === 0 ? undefined : { steps })
  }

  addFromSource (error: TagHelpersError): void {
    this.add(error, '', undefined, { isInSource: true })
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

export function toProblem (finding: Finding): Problem | SourceProblem {
  const { template, line, column, code, problem, fix, steps, isInSource } = finding
  const rest = { line, column, code, message: `${problem} ${fix}`.trim(), ...steps && { via: describeSteps(steps) } }
  return isInSource ? { file: template, ...rest } : { template, ...rest }
}

function describeSteps (steps: Step[]): string {
  return steps.map(({ label, path, line }) => `${label} at ${shortPath(path)}:${line}`).join(', ')
}

/** A path as seen from the working directory. */
export function shortPath (path: string): string {
  return isInside(process.cwd(), path) ? relative(process.cwd(), path) : path
}

function byPlace (a: Finding, b: Finding): number {
  return byName(a.template, b.template) || byName(a.path, b.path) || a.line - b.line || a.column - b.column
}

/** Not by locale, so that the order is the same on each machine. */
function byName (a = '', b = ''): number {
  if (a === b) return 0
  return a < b ? -1 : 1
}
