// The rules that the browser gets: only those of fields that this user may see, in this user's language.
import { fullFormats } from 'ajv-formats/dist/formats.js'
import { PROBLEMS } from '../messages.js'
import { childrenOf, type ModelField } from '../model.js'
import { URI_FORMATS } from '../shared/convert.js'
import { TEMPORAL } from '../shared/dates.js'
import { COMPARISONS } from '../shared/field.js'
import type { ProblemKey } from '../shared/messages.js'
import type { Wire, WireField, Wordings } from '../shared/wire.js'
import type { Scope } from './scope.js'

const KEYS = Object.keys(PROBLEMS) as ProblemKey[]

export function wireOf (scope: Scope): Wire {
  const { speaker, access, settings: { limits }, state: { definition } } = scope
  const visible = definition.fields.filter(field => field === definition.root || access.get(field) !== 'hide')
  const places = new Map(visible.map((field, index) => [field, index]))
  const used = new Set(visible.filter(field => access.get(field) === 'edit').flatMap(keysFor))
  const { locale, ...conventions } = speaker.region
  const wordings = (keys: ProblemKey[], field?: ModelField): Wordings => Object.fromEntries(keys.map(key => [key, speaker.wording(key, field)]))

  const fields = visible.map((field): WireField => {
    const { key, kind, format, choices, constraints, requiredIf, compare } = field
    const inner = childrenOf(field).flatMap(child => places.get(child) ?? [])
    const outline = { key, kind, recursive: field.recursive, fields: kind === 'object' ? inner : undefined, item: kind === 'array' ? inner[0] : undefined }
    if (access.get(field) !== 'edit') return { ...outline, locked: true }
    // A rule about a value that only the server can vouch for is left to the server.
    const checkable = field.dependsOn?.every(other => access.get(other) === 'edit')
    const shape: unknown = URI_FORMATS.includes(format!) ? undefined : fullFormats[format as 'email']
    const own = keysFor(field).filter(each => field.messages?.[each] !== undefined || (TEMPORAL.has(format) && COMPARISONS.includes(each as never)))
    return {
      ...outline,
      label: speaker.translate(field.label),
      format,
      required: field.required || undefined,
      nullable: field.nullable || undefined,
      choices: choices?.map(({ value }) => ({ value, label: '' })),
      constraints: Object.keys(constraints).length > 0 ? constraints : undefined,
      requiredIf: checkable && typeof requiredIf !== 'function' ? requiredIf : undefined,
      compare: checkable ? compare : undefined,
      shape: shape instanceof RegExp ? { source: shape.source, flags: shape.flags } : undefined,
      messages: own.length > 0 ? wordings(own, field) : undefined
    }
  })
  return { fields, messages: wordings(KEYS.filter(key => used.has(key))), conventions, limits }
}

/** The messages that the browser may need for a field. */
function keysFor ({ kind, format, choices, constraints, compare }: ModelField): ProblemKey[] {
  const keys = ['required', 'invalid', ...Object.keys(constraints), ...Object.keys(compare ?? {})]
  if (choices !== undefined) keys.push('enum')
  if (kind === 'number' || kind === 'integer') keys.push(kind, 'tooLarge', 'ambiguousNumber')
  if (kind === 'boolean') keys.push('accept')
  if (kind === 'json') keys.push('json')
  if (TEMPORAL.has(format)) keys.push(TEMPORAL.get(format)!, 'ambiguousDate')
  else if (format !== undefined) keys.push(format === 'email' ? 'email' : URI_FORMATS.includes(format) ? 'uri' : 'format')
  return keys as ProblemKey[]
}
