// `th-for` on <input>.
import type { Attributes } from '../../html/attributes.js'
import { fault } from '../../support/errors.js'
import type { ModelEntry } from '../entries.js'
import type { ModelField } from '../model.js'
import { browserPattern } from '../pattern.js'
import { isNumeric, isSecret, typedText } from '../print.js'
import { TEMPORAL } from '../shared/dates.js'
import type { FileRules } from '../shared/field.js'
import { PLAIN } from '../shared/names.js'
import { isMultiple } from '../shared/numbers.js'
import { chooser, chosenIn } from './choices.js'
import {
  complete, echo, hidden, isRequired, lengthLimits, needsOneValue, plainMark, savedMark, type Control, type Defaults
} from './control.js'
import { ignoresReadOnly } from './rewrite.js'
import type { Scope } from './scope.js'
import { isTimeControl, shownForBlank, shownIn, timeBounds } from './shown.js'

const TIME_TYPES = { date: 'date', time: 'time', dateTime: 'datetime-local' }
const TEXT_TYPES = new Map([['email', 'email'], ['uri', 'url'], ['url', 'url'], ['iri', 'url'], ['tel', 'tel']])

export function input (entry: ModelEntry, attrs: Attributes, scope: Scope): Control {
  const { field, name } = entry
  const wanted = String(attrs.get('type') ?? typeOf(field)).toLowerCase()
  const { file } = chooser(field)

  if (wanted === 'checkbox' || wanted === 'radio') return tick(entry, attrs, scope, wanted)
  if (wanted === 'file' && file !== undefined) return fileInput(entry, attrs, scope, file)

  needsOneValue(entry, 'input')
  scope.printed.alwaysPosted = true
  if (wanted === 'hidden') return hiddenInput(entry, attrs, scope)

  const { region } = scope.language
  const isNumberControl = wanted === 'number' || wanted === 'range'
  const limits = isNumberControl ? numberLimits(field) : undefined
  const bounds = wanted === 'range' ? attrs.merge(limits) : attrs
  const blank = staysBlank(entry, scope) ? shownForBlank(wanted, bounds) : undefined
  const fitting = blank ?? shownIn(wanted, entry, region, bounds)

  // A control that could not hold the value would lose it, so it becomes a text box.
  const type = fitting === undefined ? 'text' : wanted
  const shown = fitting ?? shownIn(type, entry, region, attrs) ?? { value: '' }
  const value = type === 'password' || shown.value === '' ? undefined : shown.value

  const extra = attrs.has('value') || scope.form.readOnly ? [] : savedMark(name, shown)
  if (fitting !== undefined && isNumberControl && region.decimal === ',') extra.push(hidden(PLAIN, name))
  if (ignoresReadOnly(type) && value !== undefined) extra.push(...echo(entry, scope, [value]))

  const own = (fitting && limits) ?? limitsOf(type, field, scope)
  const defaults = Object.assign({ type, value }, own)
  const written = fitting === undefined ? attrs.without('type') : attrs
  const lock = ignoresReadOnly(type) ? 'disabled' : 'readonly'
  return { attrs: complete(entry, written, scope, defaults, lock), extra }
}

/** Numbers are text: a browser's number control drops the comma of `1,5`, and cannot show what was wrong. */
export function typeOf (field: ModelField): string {
  if (chooser(field).file !== undefined) return 'file'
  if (field.kind === 'boolean') return 'checkbox'
  if (isSecret(field)) return 'password'

  const temporal = TEMPORAL.get(field.format)
  return temporal === undefined ? TEXT_TYPES.get(field.format ?? '') ?? 'text' : TIME_TYPES[temporal]
}

/** A record that has no value keeps none. On a new form, what the visitor sees is the answer. */
function staysBlank (entry: ModelEntry, { state }: Scope): boolean {
  const isBlank = !entry.filled || entry.value === ''
  return isBlank && !state.isNew && !isRequired(entry)
}

function limitsOf (type: string, field: ModelField, scope: Scope): Defaults {
  if (isTimeControl(type) && TEMPORAL.has(field.format)) return timeBounds(type, field, scope.language.region)
  if (isNumeric(field)) return { inputmode: inputModeOf(field) }

  const { pattern } = field.constraints
  const limits = lengthLimits(field)
  if (pattern !== undefined && !field.serverOnly) limits.pattern = browserPattern(pattern)
  return limits
}

/** The keypads that phones show for numbers have no minus. */
export function inputModeOf (field: ModelField): string | undefined {
  const { minimum = -1, exclusiveMinimum = -1 } = field.constraints
  if (!isNumeric(field) || (minimum < 0 && exclusiveMinimum < 0)) return undefined
  return field.kind === 'integer' ? 'numeric' : 'decimal'
}

function numberLimits ({ kind, constraints: { minimum, maximum, multipleOf } }: ModelField): Defaults {
  const step = multipleOf ?? (kind === 'integer' ? 1 : undefined)
  return { min: firstStep(minimum, step), max: maximum, step: step ?? 'any' }
}

/** A browser counts its steps from `min`, and the schema from 0. */
function firstStep (minimum: number | undefined, step: number | undefined): number | undefined {
  if (minimum === undefined || step === undefined || isMultiple(minimum, step)) return minimum
  return Number((Math.ceil(minimum / step) * step).toPrecision(15))
}

function hiddenInput (entry: ModelEntry, attrs: Attributes, scope: Scope): Control {
  const { ids, language } = scope
  const id = ids.claim(entry, 'control', attrs.get('id'))
  const defaults = { type: 'hidden', name: entry.name, id, value: typedText(entry, language.region) }

  return {
    attrs: attrs.without('th-for').merge(defaults),
    extra: plainMark(entry, scope, [String(attrs.get('value') ?? '')])
  }
}

function fileInput (entry: ModelEntry, attrs: Attributes, scope: Scope, { accept }: FileRules): Control {
  const own = { type: 'file', accept: accept?.join(',') || undefined, multiple: entry.field.kind === 'array' }
  return { attrs: complete(entry, attrs, scope, own, 'disabled') }
}

function tick (entry: ModelEntry, attrs: Attributes, scope: Scope, type: string): Control {
  const { field } = entry
  if (field.kind === 'object' || (field.kind !== 'boolean' && attrs.get('value') === undefined)) {
    throw fault(
      'FST_TH_ATTRIBUTE',
      `A ${type} for "${entry.name}" has nothing to stand for.`,
      'Give it a `value`, and name a field with one value or a list of them.'
    )
  }

  const value = String(attrs.get('value') ?? true)
  const checked = chosenIn(entry).has(field.kind === 'boolean' ? String(/^(?:on|true|1)$/i.test(value)) : value)
  const mustBeTicked = type === 'radio' || field.constraints.accept === true
  const required = mustBeTicked && isRequired(entry) && scope.accessTo(entry) === 'edit'

  return {
    // `value="{{ false }}"` would print no attribute.
    attrs: complete(entry, attrs.without('value'), scope, { type, value, checked, required }, 'disabled'),
    extra: [...echo(entry, scope, checked ? [value] : []), ...plainMark(entry, scope, [value])]
  }
}
