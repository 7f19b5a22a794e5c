// What <input>, <select> and <textarea> with `th-for` have in common.
import type { Attributes } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import type { Markup } from '../../html/markup.js'
import { fault } from '../../support/errors.js'
import type { ModelEntry } from '../entries.js'
import type { ModelField } from '../model.js'
import { excludesEmoji } from '../pattern.js'
import { isNumeric } from '../print.js'
import { isCheckbox } from '../shared/field.js'
import { PLAIN, SAVED, type SavedValue } from '../shared/names.js'
import { readsTwoWays } from '../shared/numbers.js'
import { chooser } from './choices.js'
import type { Scope } from './scope.js'
import type { Shown } from './shown.js'

/** Attributes that the author's own replace. */
export type Defaults = Record<string, unknown>

/** An element with its attributes, what stands in it and what follows it. */
export interface Control {
  attrs: Attributes
  content?: Markup
  /** Hidden fields that go with it. */
  extra?: Markup[]
}

const REPLACED = ['th-for', 'aria-describedby']

/** `own` are the defaults of this kind of control. `lock` is the attribute that keeps it from being edited. */
export function complete (
  entry: ModelEntry,
  attrs: Attributes,
  scope: Scope,
  own: Defaults,
  lock: 'readonly' | 'disabled'
): Attributes {
  const { ids } = scope
  const isEditable = scope.accessTo(entry) === 'edit'
  const defaults: Defaults = {
    type: own.type,
    name: entry.name,
    id: own.id ?? ids.claim(entry, 'control', attrs.get('id')),
    required: isEditable && isRequired(entry)
  }

  // Most are not set, and each one in a bag costs time.
  for (const name in own) {
    if (own[name] !== undefined) defaults[name] = own[name]
  }
  if (!isEditable) defaults[lock] = true

  const written = attrs.get('aria-describedby')
  if (scope.errorsOf(entry).length > 0) {
    const errorsId = ids.of(entry, 'errors')
    if (!('aria-invalid' in defaults)) defaults['aria-invalid'] = true
    defaults['aria-describedby'] = written ? `${written} ${errorsId}` : errorsId
  } else if (written) {
    defaults['aria-describedby'] = String(written)
  }

  return attrs.without(REPLACED).merge(defaults)
}

/** A browser counts an emoji as two characters and cuts the text short, so `maxlength` is for text that has none. */
export function lengthLimits ({ constraints, serverOnly }: ModelField): Defaults {
  const { minLength, maxLength, pattern } = constraints
  if (serverOnly) return {}
  return { minlength: minLength, maxlength: maxLength !== undefined && excludesEmoji(pattern) ? maxLength : undefined }
}

/** Whether the user must give a value, in a row if the row is there. A row of one value can be left blank. */
export function isRequired ({ field, parent }: ModelEntry): boolean {
  const isRow = parent?.field.kind === 'array'
  if (!field.required || (isRow && field.kind !== 'object')) return false
  if (isCheckbox(field) && !field.constraints.accept) return false

  const canBeEmpty = field.kind === 'array' ? (field.constraints.minItems ?? 0) === 0 : field.nullable
  return !canBeEmpty && (parent === undefined || isRow || isRequired(parent))
}

/** A browser posts no disabled control. This brings its value back, only so that a failed post can show it again. */
export function echo (entry: ModelEntry, scope: Scope, values: string[]): Markup[] {
  if (scope.accessTo(entry) === 'edit' || scope.form.readOnly) return []
  return values.map(value => hidden(entry.name, value))
}

/** Nobody types the value of an option, so 1.125 there is not the thousand and more that it would be in German. */
export function plainMark (entry: ModelEntry, scope: Scope, values: string[]): Markup[] {
  if (scope.language.decimal !== ',' || !isNumeric(chooser(entry.field))) return []
  return values.some(value => value.includes('.') && readsTwoWays(value)) ? [hidden(PLAIN, entry.name)] : []
}

export function savedMark (name: string, { value, saved, before = '', after = '' }: Shown): Markup[] {
  if (saved === undefined) return []

  const mark: SavedValue = [name, value, saved, before, after]
  return [hidden(SAVED, JSON.stringify(mark))]
}

export function hidden (name: string, value: string): Markup {
  return html`<input type="hidden" name="${name}" value="${value}">`
}

export function needsOneValue ({ field, name }: ModelEntry, tag: string): void {
  if (field.kind !== 'object' && field.kind !== 'array') return

  throw fault(
    'FST_TH_ATTRIBUTE',
    `"${name}" is a ${field.kind === 'array' ? 'list' : 'group'}, which one <${tag}> cannot hold.`,
    `Name a field in it, or use <editor for="${name}" />.`
  )
}
