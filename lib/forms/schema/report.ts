// Turns Ajv's errors into the problems of entries.
import type { ErrorObject } from 'ajv'
import { isRecord } from '../../support/checks.js'
import { childOf, isCheckbox, isExempt, type Entry, type Field } from '../shared/field.js'
import { TEMPORAL_BOUNDS } from '../shared/keywords.js'
import { formatProblem, Problem, type ProblemKey } from '../shared/messages.js'
import { demand, isReportedMissing } from '../shared/rules.js'
import { REFINE } from './ajv.js'
import { listAt, pointerKeys } from './keywords.js'

/** The messages of the refinements that failed, by the JSON pointer of their value. */
export type Refused = Map<string, string[]>

const WITH_LIMIT = new Set([
  'minLength', 'maxLength', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf',
  'minItems', 'maxItems', ...Object.keys(TEMPORAL_BOUNDS)
])

/** The entry at a path into the data, or the nearest one above it. */
export function entryAt<F extends Field> (root: Entry<F>, keys: string[]): Entry<F> {
  let entry = root
  for (const key of keys) {
    const child = childOf(entry, key)
    if (child === undefined) break
    entry = child
  }
  return entry
}

/** The entry that an error is about. For a property that is missing or unknown, that is the property's. */
export function subjectOf<F extends Field> ({ instancePath, params }: ErrorObject, root: Entry<F>): Entry<F> {
  const entry = entryAt(root, pointerKeys(instancePath))
  const key = params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty
  return (key === undefined ? undefined : childOf(entry, String(key))) ?? entry
}

export function report (error: ErrorObject, root: Entry, refused: Refused): void {
  const { keyword, params, instancePath } = error
  const entry = subjectOf(error, root)
  if (keyword === 'if' || isExempt(entry) || entry.unreadable || entry.parent?.unreadable) return

  if (keyword === REFINE) return reportRefused(root, instancePath, refused)
  if (keyword === 'not' && reportRefusedBranch(root, instancePath, refused)) return

  if (params.missingProperty === entry.field.key && entry.value === undefined) demand(entry)
  else if (entry.field.kind === 'json' && entry.variant === undefined) add(entry, new Problem('invalid'))
  else add(entry, problemOf(error, entry))
}

function reportRefused (root: Entry, path: string, refused: Refused): void {
  const entry = entryAt(root, pointerKeys(path))
  for (const text of refused.get(path) ?? []) entry.problems.push(Problem.worded(text))
}

/** A branch gets as far as its refinement only if the value looks like it, so those words say most. */
function reportRefusedBranch (root: Entry, union: string, refused: Refused): boolean {
  const path = [...refused.keys()].find(each => isAtOrBelow(each, union))
  if (path === undefined || isExempt(entryAt(root, pointerKeys(path)))) return false

  reportRefused(root, path, refused)
  return true
}

export function isAtOrBelow (path: string, outer: string): boolean {
  return path === outer || path.startsWith(`${outer}/`)
}

function add (entry: Entry, problem: Problem): void {
  const isRepeated = entry.problems.some(({ key }) => key === problem.key)
  if (!isRepeated && !isReportedMissing(entry)) entry.problems.push(problem)
}

function problemOf ({ keyword, schema }: ErrorObject, entry: Entry): Problem {
  if (WITH_LIMIT.has(keyword)) return new Problem(keyword as ProblemKey, { limit: schema as number | string })
  if (keyword === 'pattern' || keyword === 'uniqueItems') return new Problem(keyword)
  if (keyword === 'format') return formatProblem(schema)

  if (keyword === 'enum' || keyword === 'const') {
    if (!isCheckbox(entry.field)) return new Problem('enum')
    return new Problem(entry.value ? 'invalid' : 'accept')
  }

  const union = keyword === 'not' && isRecord(schema) && isRecord(schema.not) ? schema.not : {}
  for (const key of ['anyOf', 'oneOf'] as const) {
    const labels = listAt(union, key).map(branch => onlyRequired(branch, entry)?.field.label)
    const isChoiceOfFields = labels.length > 0 && labels.every(label => label !== undefined)
    if (isChoiceOfFields) return new Problem(key, {}, { fields: labels })
  }
  return new Problem('invalid')
}

/** For a branch that only requires one field, the usual way to ask for an email address or a phone number. */
function onlyRequired (branch: unknown, group: Entry): Entry | undefined {
  if (!isRecord(branch) || Object.keys(branch).length !== 1) return undefined

  const keys = listAt(branch, 'required')
  return keys.length === 1 ? childOf(group, String(keys[0])) : undefined
}
