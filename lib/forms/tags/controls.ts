// `th-for` on <input>, <select> and <textarea>.
import type { Attributes } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import { Html, type Markup } from '../../html/markup.js'
import { fault } from '../../support/errors.js'
import type { ModelEntry } from '../entries.js'
import { browserPattern } from '../pattern.js'
import { isNumeric, isSecret, nativeTime, repeatedHour, typedText } from '../print.js'
import { TEMPORAL } from '../shared/dates.js'
import { isCheckbox } from '../shared/field.js'
import { PLAIN } from '../shared/names.js'
import { isMultiple, readsTwoWays } from '../shared/numbers.js'
import { chooser, chosenIn, optionsOf, spellingsIn, straysIn } from './choices.js'
import { ignoresReadOnly, markOptions } from './rewrite.js'
import type { Scope } from './scope.js'

type Defaults = Record<string, unknown>

/** An element with its attributes, what stands in it and what follows it. */
export interface Control {
  attrs: Attributes
  content?: Markup
  /** Hidden fields that go with it. */
  extra?: Markup[]
}

const NATIVE_TIMES = { date: 'date', time: 'time', dateTime: 'datetime-local' }
const TYPES = new Map([['email', 'email'], ['uri', 'url'], ['url', 'url'], ['iri', 'url'], ['tel', 'tel']])

export function input (entry: ModelEntry, attrs: Attributes, scope: Scope): Control {
  const type = String(attrs.get('type') ?? typeOf(entry, scope)).toLowerCase()
  if (type === 'checkbox' || type === 'radio') return tick(entry, attrs, scope, type)
  needsOneValue(entry, 'input')
  const { field, name } = entry
  const { region } = scope.speaker
  const defaults: Defaults = { value: typedText(entry, region) }
  const extra: Markup[] = []
  if (type === 'hidden') {
    const id = scope.claim(scope.idOf(entry), attrs.get('id'))
    return { attrs: attrs.merge({ type, name, id, ...defaults }), extra: plainMark(entry, scope, [String(attrs.get('value') ?? '')]) }
  }
  if (type === 'number' || type === 'range') {
    const { minimum, maximum, multipleOf: step = field.kind === 'integer' ? 1 : 'any' } = field.constraints
    Object.assign(defaults, { min: firstStep(minimum, step), max: maximum, step })
    if (!entry.unreadable && !isSecret(field)) defaults.value = String(entry.value ?? '')
    if (region.decimal === ',') extra.push(hidden(PLAIN, name))
  } else if (Object.values(NATIVE_TIMES).includes(type) && TEMPORAL.has(field.format)) {
    const native = (value: unknown): string | undefined => value === undefined ? undefined : nativeTime(field.format!, value, region)
    const { formatMinimum, formatMaximum } = field.constraints
    Object.assign(defaults, { value: native(entry.value) ?? defaults.value, min: native(formatMinimum), max: native(formatMaximum) })
  } else if (isNumeric(field)) {
    // The keypads that phones show for numbers have no minus.
    const { minimum = -1, exclusiveMinimum = -1 } = field.constraints
    if (minimum >= 0 || exclusiveMinimum >= 0) defaults.inputmode = field.kind === 'integer' ? 'numeric' : 'decimal'
  } else {
    const { minLength, maxLength, pattern } = field.constraints
    Object.assign(defaults, { minlength: minLength, maxlength: maxLength, pattern: pattern && browserPattern(pattern) })
  }
  if (type === 'password' || defaults.value === '') defaults.value = undefined
  if (ignoresReadOnly(type) && defaults.value !== undefined) extra.push(...echo(entry, scope, [String(defaults.value)]))
  return { attrs: complete(entry, attrs, scope, { type }, defaults, ignoresReadOnly(type)), extra }
}

/** A browser counts its steps from `min`, and the schema from 0. */
function firstStep (minimum: number | undefined, step: number | 'any'): number | undefined {
  return minimum === undefined || step === 'any' || isMultiple(minimum, step) ? minimum : Number((Math.ceil(minimum / step) * step).toPrecision(15))
}

/**
 * Numbers are text: a browser's number control drops the comma of `1,5`, and cannot show what was wrong.
 * So is a date that its control could not show.
 */
function typeOf (entry: ModelEntry, scope: Scope): string {
  const { field, value } = entry
  if (field.kind === 'boolean') return 'checkbox'
  if (isSecret(field)) return 'password'
  const temporal = TEMPORAL.get(field.format)
  if (temporal === undefined) return TYPES.get(field.format ?? '') ?? 'text'
  const blank = !entry.unreadable && (value === undefined || value === null || value === '')
  if (blank) return NATIVE_TIMES[temporal]
  const { region } = scope.speaker
  const fits = !entry.unreadable && nativeTime(field.format!, value, region) !== undefined && repeatedHour(field, value, region) === undefined
  return fits ? NATIVE_TIMES[temporal] : 'text'
}

function tick (entry: ModelEntry, attrs: Attributes, scope: Scope, type: string): Control {
  const { field } = entry
  if (field.kind === 'object' || (field.kind !== 'boolean' && attrs.get('value') === undefined)) {
    throw fault('FST_TH_ATTRIBUTE', `A ${type} for "${entry.name}" has nothing to stand for.`, 'Give it a `value`, and name a field with one value or a list of them.')
  }
  const value = String(attrs.get('value') ?? true)
  const checked = chosenIn(entry).has(field.kind === 'boolean' ? String(/^(?:on|true|1)$/i.test(value)) : value)
  const required = type === 'radio' ? isRequired(entry) : field.constraints.accept === true && isRequired(entry)
  // `value="{{ false }}"` would print no attribute.
  const own = complete(entry, attrs.without('value'), scope, { type }, { value, checked, required: required && scope.accessTo(entry) === 'edit' }, true)
  return { attrs: own, extra: [...echo(entry, scope, checked ? [value] : []), ...plainMark(entry, scope, [value])] }
}

export function textarea (entry: ModelEntry, attrs: Attributes, scope: Scope, written: string): Control {
  needsOneValue(entry, 'textarea')
  const { minLength, maxLength } = entry.field.constraints
  // The author's text is what a form starts with. It must not come back over what the user typed or cleared.
  const own = written.trim() !== '' && scope.state.speaker === undefined
  // A parser drops the first line break in a textarea, so it gets one to drop.
  const content = own ? new Html(written) : html`\n${typedText(entry, scope.speaker.region)}`
  return { attrs: complete(entry, attrs, scope, {}, { minlength: minLength, maxlength: maxLength }, false), content }
}

export function select (entry: ModelEntry, attrs: Attributes, scope: Scope, written: string): Control {
  const multiple = entry.field.kind === 'array'
  if (!multiple) needsOneValue(entry, 'select')
  const chosen = chosenIn(entry)
  const { markup, values } = markOptions(written, chosen)
  // An author who wrote only a prompt still gets the schema's options.
  const options = values.some(value => value !== '') ? [] : optionsOf(entry, scope, attrs.get('options'))
  const offered = (): string[] => [...values, ...options.map(({ value }) => value)]
  options.push(...straysIn(entry, offered()))
  const needsBlank = !multiple && values.length === 0 && !(isAlwaysRequired(entry) && options.some(({ selected }) => selected))
  const printed = options.map(({ value, label, selected }) => html`<option value="${value}"${selected && html` selected`}>${label}</option>`)
  return {
    attrs: complete(entry, attrs.without('options'), scope, {}, { multiple }, true),
    content: html`${needsBlank && html`<option value=""></option>`}${new Html(markup)}${printed}`,
    extra: [...echo(entry, scope, spellingsIn(entry).map(([value]) => value!)), ...plainMark(entry, scope, offered())]
  }
}

function complete (entry: ModelEntry, attrs: Attributes, scope: Scope, first: Defaults, defaults: Defaults, disable: boolean): Attributes {
  const editable = scope.accessTo(entry) === 'edit'
  const invalid = scope.errorsOf(entry).length > 0
  const describedBy = [attrs.get('aria-describedby'), invalid && scope.errorIdOf(entry)].filter(Boolean).join(' ')
  return attrs.without('aria-describedby').merge({
    ...first,
    name: entry.name,
    id: scope.claim(scope.idOf(entry), attrs.get('id')),
    required: editable && isRequired(entry),
    ...defaults,
    [disable ? 'disabled' : 'readonly']: !editable,
    'aria-invalid': invalid || undefined,
    'aria-describedby': describedBy || undefined
  })
}

/** Whether the user must give a value, in a row if the row is there. A row of one value, or an optional group, can be left blank. */
export function isRequired ({ field, parent }: ModelEntry): boolean {
  if (parent?.field.kind === 'array' && field.kind !== 'object') return false
  if (field.kind === 'array') return field.required && (field.constraints.minItems ?? 0) > 0 && isRequired(parent!)
  if (isCheckbox(field) && !field.constraints.accept) return false
  return field.required && !field.nullable && (parent === undefined || parent.field.kind === 'array' || isRequired(parent))
}

function isAlwaysRequired (entry: ModelEntry): boolean {
  return isRequired(entry) && !entry.name.includes('[')
}

/** A browser posts no disabled control. This brings its value back, only so that a failed post can show it again. */
function echo (entry: ModelEntry, scope: Scope, values: string[]): Markup[] {
  return scope.accessTo(entry) === 'edit' || scope.form.readOnly ? [] : values.map(value => hidden(entry.name, value))
}

/** Nobody types the value of an option, so 1.125 there is not the thousand and more that it would be in German. */
function plainMark (entry: ModelEntry, scope: Scope, values: string[]): Markup[] {
  const atRisk = scope.speaker.region.decimal === ',' && isNumeric(chooser(entry.field)) && values.some(value => value.includes('.') && readsTwoWays(value))
  return atRisk ? [hidden(PLAIN, entry.name)] : []
}

export function hidden (name: string, value: string): Markup {
  return html`<input type="hidden" name="${name}" value="${value}">`
}

function needsOneValue ({ field, name }: ModelEntry, tag: string): void {
  if (field.kind !== 'object' && field.kind !== 'array') return
  throw fault('FST_TH_ATTRIBUTE', `"${name}" is a ${field.kind === 'array' ? 'list' : 'group'}, which one <${tag}> cannot hold.`,
    `Name a field in it, or use <editor for="${name}" />.`)
}
