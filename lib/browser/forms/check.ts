// Checks what a form holds, with the server's own binder, rules and messages.
import { bind } from '../../forms/shared/bind.js'
import { lengthOf } from '../../forms/shared/convert.js'
import { WRONG_PARTS, type DatePart } from '../../forms/shared/date-parts.js'
import { eachEntry, isExempt, isInUse, type Entry, type Field, type Pattern } from '../../forms/shared/field.js'
import { isUnique, isWithin, TEMPORAL_BOUNDS, type TemporalBound } from '../../forms/shared/keywords.js'
import { fillIn, formatProblem, inOrder, Problem, type ProblemKey, type Wording } from '../../forms/shared/messages.js'
import { isMultiple } from '../../forms/shared/numbers.js'
import { LimitPassed, readPost } from '../../forms/shared/posted.js'
import { checkRules, skipFields } from '../../forms/shared/rules.js'
import type { Extras, Wire } from '../../forms/shared/wire.js'

interface ClientField extends Field, Extras {}

/** Messages by the name that a field has in the page, in the order of the form. */
export type Findings = Map<string, Finding[]>

export interface Finding extends Wording {
  /** For a date in three boxes: those that it is about, if not all. */
  parts?: DatePart[]
}

export interface Verdict {
  findings: Findings
  /** For each field that has `onlyIf`, whether that holds. */
  applies: Map<string, boolean>
}

/** What a form would post. */
export type Pairs = Array<[name: string, value: unknown]>

export function createCheck (wire: Wire): (pairs: Pairs) => Verdict {
  const root = revive(wire)

  return pairs => {
    const verdict: Verdict = { findings: new Map(), applies: new Map() }
    const form = bindPairs(root, pairs, wire)
    if (form === undefined) return verdict

    skipFields(form, () => form.value)
    checkRules(form, form.value)

    eachEntry(form, entry => {
      if (entry.field.onlyIf !== undefined) verdict.applies.set(entry.source, !entry.skipped)
      if (!isExempt(entry) && !isLeftToServer(entry)) addFindings(verdict.findings, entry, wire)
    })
    return verdict
  }
}

function isLeftToServer ({ field, parent }: Entry): boolean {
  return field.serverOnly === true || (parent !== undefined && isLeftToServer(parent))
}

/** Undefined for a form that is past a limit. The server says so. */
function bindPairs (root: ClientField, pairs: Pairs, { conventions, limits }: Wire): Entry<ClientField> | undefined {
  try {
    return bind(root, {
      post: readPost(pairs, limits),
      conventions,
      limits,
      access: field => field.locked ? 'read' : 'edit'
    })
  } catch (error) {
    if (error instanceof LimitPassed) return undefined
    throw error
  }
}

function addFindings (findings: Findings, entry: Entry<ClientField>, wire: Wire): void {
  const { field, problems, source } = entry
  const isMissing = problems.some(({ key }) => key === 'required')
  if (isInUse(entry) && !isMissing) problems.push(...keywordProblems(entry))

  // The server has translated the messages already.
  const language = { decimal: wire.conventions.decimal, translate: (text: string) => text }

  for (const problem of inOrder(problems).slice(0, wire.oneMessage ? 1 : undefined)) {
    const wording = field.messages?.[problem.key] ?? wire.messages[problem.key]
    if (wording === undefined) continue

    const text = fillIn(wording, field.label, problem, language)
    const found = findings.get(source) ?? []
    const isNew = !found.some(each => each.text === text)
    if (isNew) findings.set(source, [...found, { ...wording, text, parts: WRONG_PARTS.get(problem.key) }])
  }
}

/** The field of the form itself. On the wire, fields name each other by index. */
function revive ({ fields }: Wire): ClientField {
  const revived = fields.map(field => ({ constraints: {}, ...field }) as unknown as ClientField)

  for (const [index, { fields: inner = [], item }] of fields.entries()) {
    Object.assign(revived[index]!, {
      fields: inner.map(innerIndex => revived[innerIndex]),
      item: item === undefined ? undefined : revived[item]
    })
  }

  return revived[0]!
}

/** What Ajv checks on the server. It cannot run here, since it compiles code at run time, which a CSP forbids. */
function keywordProblems ({ field, value }: Entry<ClientField>): Problem[] {
  if (field.kind === 'json') return []
  if (typeof value === 'string') return textProblems(field, value)
  if (typeof value === 'number') return numberProblems(field, value)
  if (Array.isArray(value)) return listProblems(field, value)
  return []
}

function textProblems ({ constraints, format, shape }: ClientField, value: string): Problem[] {
  const problems: Problem[] = []

  if (!matches(shape, value)) problems.push(formatProblem(format))
  problems.push(...checkLimit('minLength', constraints.minLength, limit => lengthOf(value) >= limit))
  if (!matches(constraints.pattern, value)) problems.push(new Problem('pattern'))

  for (const key of Object.keys(TEMPORAL_BOUNDS) as TemporalBound[]) {
    problems.push(...checkLimit(key, constraints[key], limit => isWithin(key, value, limit, format!)))
  }
  return problems
}

function numberProblems ({ constraints }: ClientField, value: number): Problem[] {
  return [
    ...checkLimit('minimum', constraints.minimum, limit => value >= limit),
    ...checkLimit('exclusiveMinimum', constraints.exclusiveMinimum, limit => value > limit),
    ...checkLimit('maximum', constraints.maximum, limit => value <= limit),
    ...checkLimit('exclusiveMaximum', constraints.exclusiveMaximum, limit => value < limit),
    ...checkLimit('multipleOf', constraints.multipleOf, step => isMultiple(value, step))
  ]
}

function listProblems ({ constraints }: ClientField, value: unknown[]): Problem[] {
  const problems = [
    ...checkLimit('minItems', constraints.minItems, limit => value.length >= limit),
    ...checkLimit('maxItems', constraints.maxItems, limit => value.length <= limit)
  ]

  if (constraints.uniqueItems && !isUnique(value)) problems.push(new Problem('uniqueItems'))
  return problems
}

/** One problem if there is a limit and it does not hold, else none. */
function checkLimit<T extends string | number> (
  key: ProblemKey,
  limit: T | undefined,
  holds: (limit: T) => boolean
): Problem[] {
  return limit === undefined || holds(limit) ? [] : [new Problem(key, { limit })]
}

function matches (pattern: Pattern | undefined, value: string): boolean {
  return pattern === undefined || new RegExp(pattern.source, pattern.flags).test(value)
}
