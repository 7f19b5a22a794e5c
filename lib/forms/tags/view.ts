// `field`, the variable that an editor or display template gets.
import { NO_ATTRIBUTES } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import type { Markup } from '../../html/markup.js'
import { isRecord, show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import { didYouMean } from '../../support/suggest.js'
import type { ModelEntry } from '../entries.js'
import { DEFAULTS, type Message, type MessageKey } from '../messages.js'
import { displayText, isSecret, typedText } from '../print.js'
import type { Schema } from '../schema/keywords.js'
import { parseUri, URI_FORMATS } from '../shared/convert.js'
import type { Kind } from '../shared/field.js'
import { KEEP, splitName } from '../shared/names.js'
import { hasAnswer, holds } from '../shared/rules.js'
import { chooser, chosenIn, optionsOf, unlistedIn, type Option } from './choices.js'
import { hidden, isRequired, savedMark } from './control.js'
import { inputModeOf, typeOf } from './input.js'
import { partsOf, type Part } from './parts.js'
import type { Scope } from './scope.js'
import { hiddenForChoices } from './select.js'
import { shownIn } from './shown.js'

/** What the tag says in place of the schema. */
export interface Overrides {
  label?: unknown
  options?: unknown
}

/** What `<input th-for>` would have, for a template that prints its control in another way. */
export interface InputView {
  type: string
  value: string
  inputmode: string | undefined
  accept: string | undefined
  /** The hidden fields to print beside it. */
  hidden: Markup
}

export class FieldView {
  readonly name: string
  readonly id: string
  readonly #entry: ModelEntry
  readonly #scope: Scope
  readonly #overrides: Overrides

  constructor (entry: ModelEntry, scope: Scope, overrides: Overrides = {}) {
    this.name = entry.name
    this.id = scope.ids.of(entry)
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

  get template (): string | undefined {
    return this.#entry.field.template
  }

  /** That of a row has its number, which the browser keeps right as rows come and go. */
  get label (): unknown {
    const { number } = this
    const label = this.#overrides.label ?? this.#scope.language.translate(this.#entry.field.label)
    return number === undefined ? label : html`${label} <span data-th-number>${number}</span>`
  }

  get description (): string | undefined {
    const { description } = this.schema
    const isGiven = typeof description === 'string' && description !== ''
    return isGiven ? this.#scope.language.translate(description) : undefined
  }

  get hintId (): string | undefined {
    return this.description === undefined ? undefined : `${this.id}--hint`
  }

  /** For a fieldset. A control adds the id of its messages itself. */
  get describedBy (): string | undefined {
    const errorId = this.errors.length > 0 && this.#scope.ids.of(this.#entry, 'errors')
    return [this.hintId, errorId].filter(Boolean).join(' ') || undefined
  }

  get errors (): readonly Message[] {
    return this.#scope.errorsOf(this.#entry)
  }

  get required (): boolean {
    return !this.readOnly && isRequired(this.#entry)
  }

  get readOnly (): boolean {
    return this.#scope.accessTo(this.#entry) !== 'edit'
  }

  get applies (): boolean {
    return applies(this.#entry, this.#scope)
  }

  get value (): unknown {
    return isSecret(this.#entry.field) ? undefined : this.#entry.value
  }

  /** What a control should hold. */
  get typed (): string {
    return typedText(this.#entry, this.#scope.language.region)
  }

  /** The value for people to read. */
  get text (): Message {
    const entry = this.#entry
    const { kind, choices, options = this.#overrides.options } = entry.field
    if (kind === 'object' || kind === 'array') return ''

    const isChosen = kind === 'boolean' || choices !== undefined || options !== undefined
    if (!isChosen || isSecret(entry.field)) return displayText(entry, this.#scope.language.region)

    const chosen = optionsOf(entry, this.#scope, this.#overrides.options).find(({ selected }) => selected)
    return chosen?.label ?? [...chosenIn(entry)][0] ?? ''
  }

  /** The value, if it is an address that is safe to link to. A record may hold anything, whatever the schema says. */
  get href (): string | undefined {
    const { value } = this
    if (typeof value !== 'string' || value === '') return undefined

    const { format = '' } = this.#entry.field
    if (format === 'email') return `mailto:${encodeURIComponent(value.replace(/\p{Cs}/gu, '')).replace('%40', '@')}`

    const isLink = URI_FORMATS.includes(format) && /^(?:https?|mailto|tel):/i.test(value)
    return isLink ? parseUri(value, 'iri') : undefined
  }

  get options (): Option[] {
    const entry = this.#entry
    const given = this.#overrides.options
    const options = optionsOf(entry, this.#scope, given)
    if (options.length === 0 && (given ?? chooser(entry.field).options) === undefined) return []

    this.#scope.spend(options.length / 2)
    return [...options, ...unlistedIn(entry, options.map(({ value }) => value))]
  }

  /** The hidden fields to print beside choices that are not made with `th-for`. */
  get optionsHidden (): Markup {
    return html`${hiddenForChoices(this.#entry, this.#scope, this.options.map(({ value }) => value))}`
  }

  get input (): InputView {
    const { field } = this.#entry
    const show = (type: string): ReturnType<typeof shownIn> => {
      return shownIn(type, this.#entry, this.#scope.language.region, NO_ATTRIBUTES)
    }

    const type = show(typeOf(field)) === undefined ? 'text' : typeOf(field)
    const shown = show(type) ?? { value: '' }
    return {
      type,
      value: shown.value,
      inputmode: inputModeOf(field),
      accept: chooser(field).file?.accept?.join(','),
      hidden: html`${savedMark(this.name, shown)}`
    }
  }

  /** For a date: its day, month and year. */
  get parts (): Part[] {
    const { format, path } = this.#entry.field
    if (format === 'date') return partsOf(this.#entry, this.#scope)

    throw fault('FST_TH_ATTRIBUTE', `"${path}" has no day, month and year.`, 'Name a field with `format: "date"`.')
  }

  /** The fields of a group that the user may see. A group that contains itself ends where its values do. */
  get fields (): FieldView[] {
    if (this.type !== 'object') return []

    const shown = this.#entry.children.filter(({ field, children }) => field.kind !== 'object' || children.length > 0)
    return this.#views(shown)
  }

  get rows (): FieldView[] {
    const { options } = this.#overrides
    return this.type === 'array' ? this.#entry.children.map(row => new FieldView(row, this.#scope, { options })) : []
  }

  /** Blank rows that bring a list up to its `minItems`, since a page without JavaScript cannot add any. */
  get spareRows (): FieldView[] {
    const { field, children } = this.#entry
    if (this.readOnly || field.recursive || field.item === undefined) return []

    const length = Math.min(field.constraints.minItems ?? 0, this.#scope.settings.limits.rows) - children.length
    return this.#views(Array.from({ length }, (_, index) => this.#scope.blankRow(this.#entry, children.length + index)))
  }

  /** The row that the browser copies, with a placeholder for its index. None where a post would be too deep. */
  get newRow (): FieldView | undefined {
    const { item } = this.#entry.field
    if (this.readOnly || item === undefined) return undefined

    const depth = splitName(this.name).length
    if (depth + (item.kind === 'object' ? 2 : 1) > this.#scope.settings.limits.depth) return undefined
    return new FieldView(this.#scope.blankRow(this.#entry, `__row${depth}__`), this.#scope)
  }

  /** For a row: its place in the list, from 1. */
  get number (): number | undefined {
    if (this.#entry.parent?.field.kind !== 'array') return undefined
    return Number(this.name.slice(this.name.lastIndexOf('[') + 1, -1)) + 1 || 0
  }

  /** For a row: says that it is there, so that it is not taken for a blank one when none of its controls posts. */
  get keep (): Markup | undefined {
    const hasFields = this.type === 'object' || this.type === 'array'
    return hasFields && this.#entry.filled && !this.#scope.form.readOnly ? hidden(KEEP, this.name) : undefined
  }

  /** The fields beside this one whose `onlyIf` is that it has this value. Their editors are then printed only once. */
  reveals (value: string): FieldView[] {
    const { field, parent } = this.#entry
    const { edited, revealed } = this.#scope.printed

    const found = (parent?.children ?? []).filter(other => {
      const { onlyIf } = other.field
      if (edited.has(other)) return false
      if (onlyIf === field.key) return field.kind === 'boolean' && value === 'true'
      if (!isRecord(onlyIf) || Object.keys(onlyIf).join() !== field.key) return false

      const wanted = [onlyIf[field.key]].flat()
      return wanted.length === 1 && String(wanted[0]) === value
    })

    for (const other of found) revealed.add(other)
    return this.#views(found)
  }

  say (key: MessageKey): Message {
    if (Object.hasOwn(DEFAULTS, key)) return this.#scope.language.say(key, this.#entry.field)

    const fix = didYouMean(String(key), Object.keys(DEFAULTS), 'Give the name of one, such as "remove".')
    throw fault('FST_TH_ARGUMENT', `There is no message ${show(key)}.`, fix)
  }

  #views (entries: ModelEntry[]): FieldView[] {
    const scope = this.#scope
    return entries.filter(entry => scope.accessTo(entry) !== 'hide').map(entry => new FieldView(entry, scope))
  }
}

/** False for a field that its `onlyIf` leaves out. A value that a record has is shown all the same. */
export function applies (entry: ModelEntry, scope: Scope): boolean {
  const { onlyIf } = entry.field
  if (onlyIf === undefined || scope.isPosted) return !entry.skipped
  return hasAnswer(entry.value) || holds(onlyIf, entry, scope.form.data)
}
