// The rules that the browser gets: only those of fields that this user may see, in this user's language.
import { PROBLEMS } from '../messages.js'
import { childrenOf, type ModelField } from '../model.js'
import { shapeOf } from '../schema/formats.js'
import { URI_FORMATS } from '../shared/convert.js'
import { WRONG_PARTS } from '../shared/date-parts.js'
import { TEMPORAL } from '../shared/dates.js'
import { COMPARISONS, type Condition } from '../shared/field.js'
import { formatProblem, type ProblemKey } from '../shared/messages.js'
import type { Wire, WireField, Wordings } from '../shared/wire.js'
import type { Scope } from './scope.js'

const KEYS = Object.keys(PROBLEMS) as ProblemKey[]

export function wireOf (scope: Scope): Wire {
  const { answers: { access }, language, settings, printed, state: { definition } } = scope
  const checks = definition.options.clientChecks ?? settings.clientChecks ?? settings.defaults.clientChecks ?? 'blur'

  const visible = definition.fields.filter(field => field === definition.root || access.get(field) !== 'hide')
  const indexes = new Map(visible.map((field, index) => [field, index]))
  const checked = checks === false ? [] : visible.filter(field => access.get(field) === 'edit')
  const used = new Set(checked.flatMap(field => keysFor(field, scope)))
  const { locale, months, ...conventions } = language.region

  return {
    fields: visible.map(field => Object.assign(outlineOf(field, indexes), rulesOf(field, scope, checks !== false))),
    messages: wordings(KEYS.filter(key => used.has(key)), scope),
    conventions: printed.dateParts ? { ...conventions, months } : conventions,
    limits: settings.limits,
    checks,
    oneMessage: definition.library && true
  }
}

function outlineOf (field: ModelField, indexes: Map<ModelField, number>): WireField {
  const { key, kind, recursive } = field
  const inner = childrenOf(field).flatMap(child => indexes.get(child) ?? [])

  if (kind === 'array') return { key, kind, recursive, item: inner[0] }
  return { key, kind, recursive, fields: kind === 'object' ? inner : undefined }
}

function rulesOf (field: ModelField, scope: Scope, withMessages: boolean): WireField {
  const { answers: { access }, language, settings, state: { definition } } = scope
  if (access.get(field) !== 'edit') return { locked: true }

  // A rule about a value that only the server can vouch for is left to the server.
  const isCheckable = field.dependsOn?.every(other => access.get(other) === 'edit')
  const sent = (condition?: Condition): Condition | undefined => {
    return isCheckable && typeof condition !== 'function' ? condition : undefined
  }

  const { format, constraints, file, onlyIf } = field
  const own = withMessages ? keysFor(field, scope).filter(key => hasOwnWording(field, key)) : []

  return {
    label: language.translate(field.label),
    format,
    required: field.required || undefined,
    nullable: field.nullable || undefined,
    choices: field.choices?.map(({ value }) => ({ value, label: '' })),
    constraints: Object.keys(constraints).length > 0 ? constraints : undefined,
    file: file && { maxSize: file.maxSize ?? settings.fileLimits.fileSize },
    trims: field.trims,
    serverOnly: field.serverOnly || (onlyIf !== undefined && sent(onlyIf) === undefined) || undefined,
    tag: field.tag,
    variants: field.variants,
    requiredIf: sent(field.requiredIf),
    onlyIf: sent(onlyIf),
    compare: isCheckable ? field.compare : undefined,
    shape: definition.library === undefined ? shapeOf(format) : field.shape,
    messages: own.length > 0 ? wordings(own, scope, field) : undefined
  }
}

function hasOwnWording ({ messages, format }: ModelField, key: ProblemKey): boolean {
  return messages?.[key] !== undefined || (TEMPORAL.has(format) && COMPARISONS.some(each => each === key))
}

function wordings (keys: ProblemKey[], { language }: Scope, field?: ModelField): Wordings {
  return Object.fromEntries(keys.map(key => [key, language.wording(key, field)]))
}

/** The messages that the browser may need for a field. */
function keysFor (field: ModelField, scope: Scope): ProblemKey[] {
  const rules = [...Object.keys(field.constraints), ...Object.keys(field.compare ?? {})]
  const keys: ProblemKey[] = ['required', 'invalid', ...KEYS.filter(key => rules.includes(key))]

  if (field.choices !== undefined) keys.push('enum')
  if (field.file !== undefined) keys.push('fileEmpty', 'fileSize')
  if (field.format === 'date' && scope.printed.dateParts) keys.push('realDate', ...WRONG_PARTS.keys())

  return [...keys, ...[field, ...field.variants ?? []].flatMap(keysForReading)]
}

function keysForReading ({ kind, format }: Pick<ModelField, 'kind' | 'format'>): ProblemKey[] {
  if (kind === 'number' || kind === 'integer') return [kind, 'tooLarge', 'ambiguousNumber']
  if (kind === 'boolean') return ['accept']
  if (kind === 'json') return ['json']
  if (format === undefined) return []

  const temporal = TEMPORAL.get(format)
  if (temporal !== undefined) return [temporal, 'ambiguousDate']
  return [URI_FORMATS.includes(format) ? 'uri' : formatProblem(format).key]
}
