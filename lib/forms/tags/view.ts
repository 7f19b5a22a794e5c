// `field`, the variable that an editor or display template gets.
import { html } from '../../html/html.js'
import type { Markup } from '../../html/markup.js'
import { show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { ModelEntry } from '../entries.js'
import { DEFAULTS, type Message, type MessageKey } from '../messages.js'
import { displayText, isSecret, typedText } from '../print.js'
import type { Schema } from '../schema.js'
import { parseUri, URI_FORMATS } from '../shared/convert.js'
import type { Kind } from '../shared/field.js'
import { KEEP, splitName } from '../shared/names.js'
import { chosenIn, optionsOf, straysIn, type Option } from './choices.js'
import { hidden, isRequired } from './controls.js'
import type { Scope } from './scope.js'

/** What the tag says in place of the schema. */
export interface Overrides {
  label?: unknown
  options?: unknown
}

export class FieldView {
  readonly name: string
  readonly id: string
  readonly #entry: ModelEntry
  readonly #scope: Scope
  readonly #overrides: Overrides

  constructor (entry: ModelEntry, scope: Scope, overrides: Overrides = {}) {
    this.name = entry.name
    this.id = scope.idOf(entry)
    this.#entry = entry
    this.#scope = scope
    this.#overrides = overrides
  }

  get type (): Kind {
    return this.#entry.field.kind
  }

  get schema (): Schema {
    return this.#entry.field.schema
  }

  /** That of a row has its number, which the browser keeps right as rows come and go. */
  get label (): unknown {
    const label = this.#overrides.label ?? this.#scope.speaker.translate(this.#entry.field.label)
    return this.number === undefined ? label : html`${label} <span data-th-number>${this.number}</span>`
  }

  get description (): string | undefined {
    const { description } = this.schema
    return typeof description === 'string' && description !== '' ? this.#scope.speaker.translate(description) : undefined
  }

  get hintId (): string | undefined {
    return this.description === undefined ? undefined : `${this.id}--hint`
  }

  /** For a fieldset. A control adds the id of its messages itself. */
  get describedBy (): string | undefined {
    return [this.hintId, this.errors.length > 0 && this.#scope.errorIdOf(this.#entry)].filter(Boolean).join(' ') || undefined
  }

  get errors (): Message[] {
    return this.#scope.errorsOf(this.#entry)
  }

  get required (): boolean {
    return !this.readOnly && isRequired(this.#entry)
  }

  get readOnly (): boolean {
    return this.#scope.accessTo(this.#entry) !== 'edit'
  }

  get value (): unknown {
    return isSecret(this.#entry.field) ? undefined : this.#entry.value
  }

  /** What a control should hold. */
  get typed (): string {
    return typedText(this.#entry, this.#scope.speaker.region)
  }

  /** The value for people to read. */
  get text (): Message {
    const entry = this.#entry
    const { kind, choices } = entry.field
    if (kind === 'object' || kind === 'array') return ''
    if (!isSecret(entry.field) && (kind === 'boolean' || choices !== undefined || this.#overrides.options !== undefined)) {
      return this.options.find(({ selected }) => selected)?.label ?? [...chosenIn(entry)][0] ?? ''
    }
    return displayText(entry, this.#scope.speaker.region)
  }

  /** The value, if it is an address that is safe to link to. A record may hold anything, whatever the schema says. */
  get href (): string | undefined {
    const { value } = this
    if (typeof value !== 'string' || value === '') return undefined
    const { format = '' } = this.#entry.field
    if (format === 'email') return `mailto:${encodeURIComponent(value.replace(/\p{Cs}/gu, '')).replace('%40', '@')}`
    return URI_FORMATS.includes(format) && /^(?:https?|mailto|tel):/i.test(value) ? parseUri(value, 'iri') : undefined
  }

  get options (): Option[] {
    const options = optionsOf(this.#entry, this.#scope, this.#overrides.options)
    return options.length === 0 && this.#overrides.options === undefined ? [] : [...options, ...straysIn(this.#entry, options.map(({ value }) => value))]
  }

  /** The fields of a group that the user may see. A group that contains itself ends where its values do. */
  get fields (): FieldView[] {
    const shown = this.#entry.children.filter(child => this.#scope.accessTo(child) !== 'hide' && (child.field.kind !== 'object' || child.children.length > 0))
    return this.#entry.field.kind === 'object' ? shown.map(child => new FieldView(child, this.#scope)) : []
  }

  get rows (): FieldView[] {
    const { options } = this.#overrides
    return this.#entry.field.kind === 'array' ? this.#entry.children.map(row => new FieldView(row, this.#scope, { options })) : []
  }

  /** Blank rows that bring a list up to its `minItems`, since a page without JavaScript cannot add any. */
  get spareRows (): FieldView[] {
    const { field, children } = this.#entry
    const length = this.readOnly ? 0 : Math.min(field.constraints.minItems ?? 0, this.#scope.settings.limits.rows) - children.length
    if (field.recursive || field.item === undefined) return []
    return Array.from({ length }, (_, index) => new FieldView(this.#scope.blankRow(this.#entry, children.length + index), this.#scope))
  }

  /** The row that the browser copies, with a placeholder for its index. There is none where a post would be too deep. */
  get newRow (): FieldView | undefined {
    const { item } = this.#entry.field
    const depth = splitName(this.name).length
    if (this.readOnly || item === undefined || depth + (item.kind === 'object' ? 2 : 1) > this.#scope.settings.limits.depth) return undefined
    return new FieldView(this.#scope.blankRow(this.#entry, `__row${depth}__`), this.#scope)
  }

  /** For a row: its place in the list, from 1. */
  get number (): number | undefined {
    return this.#entry.parent?.field.kind === 'array' ? Number(splitName(this.name).at(-1)) + 1 || 0 : undefined
  }

  /** For a row: says that it is there, so that it is not taken for a blank one when none of its controls posts anything. */
  get keep (): Markup | undefined {
    const { field, filled } = this.#entry
    return filled && (field.kind === 'object' || field.kind === 'array') && !this.#scope.form.readOnly ? hidden(KEEP, this.name) : undefined
  }

  say (key: MessageKey): Message {
    if (!Object.hasOwn(DEFAULTS, key)) {
      throw fault('FST_TH_ARGUMENT', `There is no message ${show(key)}.`, didYouMean(String(key), Object.keys(DEFAULTS), 'Give the name of one, such as "remove".'))
    }
    return this.#scope.speaker.say(key, this.#entry.field)
  }
}
