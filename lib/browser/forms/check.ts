// Checks what a form holds, with the server's own binder, rules and messages.
import { bind } from '../../forms/shared/bind.js'
import { lengthOf } from '../../forms/shared/convert.js'
import { eachEntry, isInUse, type Entry, type Field, type Pattern } from '../../forms/shared/field.js'
import { isUnique, isWithin, TEMPORAL_BOUNDS, type TemporalBound } from '../../forms/shared/keywords.js'
import { fillIn, inOrder, Problem, type ProblemKey, type Wording } from '../../forms/shared/messages.js'
import { isMultiple } from '../../forms/shared/numbers.js'
import { LimitPassed, readPost } from '../../forms/shared/posted.js'
import { checkRules } from '../../forms/shared/rules.js'
import type { Extras, Wire } from '../../forms/shared/wire.js'

interface ClientField extends Field, Extras {}

/** Messages by the name that a field has in the page, in the order of the form. */
export type Findings = Map<string, Wording[]>

export function createCheck (wire: Wire): (pairs: Array<[string, unknown]>) => Findings {
  const { conventions, limits } = wire
  const root = revive(wire)
  const voice = { decimal: conventions.decimal, translate: (text: string) => text }
  return pairs => {
    const findings: Findings = new Map()
    let form: Entry<ClientField>
    try {
      form = bind(root, { post: readPost(pairs, limits), conventions, limits, access: field => field.locked ? 'read' : 'edit' })
    } catch (error) {
      if (error instanceof LimitPassed) return findings
      throw error
    }
    checkRules(form, form.value)
    eachEntry(form, entry => {
      const { field, problems, source } = entry
      if (entry.locked) return
      if (isInUse(entry) && !problems.some(({ key }) => key === 'required')) problems.push(...keywordProblems(entry))
      for (const problem of inOrder(problems)) {
        const wording = field.messages?.[problem.key] ?? wire.messages[problem.key]!
        const text = fillIn(wording, field.label, problem, voice)
        const found = findings.get(source) ?? []
        if (!found.some(each => each.text === text)) findings.set(source, [...found, { ...wording, text }])
      }
    })
    return findings
  }
}

function revive ({ fields }: Wire): ClientField {
  const revived = fields.map(field => ({ constraints: {}, ...field }) as unknown as ClientField)
  for (const [index, { fields: inner = [], item }] of fields.entries()) {
    Object.assign(revived[index]!, { fields: inner.map(place => revived[place]), item: item === undefined ? undefined : revived[item] })
  }
  return revived[0]!
}

/** What Ajv checks on the server. It cannot run here, since it compiles code at run time, which a CSP forbids. */
function keywordProblems ({ field, value }: Entry<ClientField>): Problem[] {
  const { constraints, format, shape } = field
  const problems: Problem[] = []
  const bound = <T extends string | number>(key: ProblemKey, limit: T | undefined, holds: (limit: T) => boolean): void => {
    if (limit !== undefined && !holds(limit)) problems.push(new Problem(key, { limit }))
  }
  if (field.kind === 'json') return problems
  if (typeof value === 'string') {
    const matches = (pattern?: Pattern): boolean => pattern === undefined || new RegExp(pattern.source, pattern.flags).test(value)
    if (!matches(shape)) problems.push(new Problem(format === 'email' ? 'email' : 'format'))
    bound('minLength', constraints.minLength, limit => lengthOf(value) >= limit)
    if (!matches(constraints.pattern)) problems.push(new Problem('pattern'))
    for (const key of Object.keys(TEMPORAL_BOUNDS) as TemporalBound[]) bound(key, constraints[key], limit => isWithin(key, value, limit, format!))
  } else if (typeof value === 'number') {
    bound('minimum', constraints.minimum, limit => value >= limit)
    bound('exclusiveMinimum', constraints.exclusiveMinimum, limit => value > limit)
    bound('maximum', constraints.maximum, limit => value <= limit)
    bound('exclusiveMaximum', constraints.exclusiveMaximum, limit => value < limit)
    bound('multipleOf', constraints.multipleOf, step => isMultiple(value, step))
  } else if (Array.isArray(value)) {
    bound('minItems', constraints.minItems, limit => value.length >= limit)
    bound('maxItems', constraints.maxItems, limit => value.length <= limit)
    if (constraints.uniqueItems && !isUnique(value)) problems.push(new Problem('uniqueItems'))
  }
  return problems
}
