// The choices of a field, and which of them are chosen.
import type { ModelEntry } from '../entries.js'
import { YES_OR_NO, type ModelField } from '../model.js'
import { readOptions, type Offered } from '../options.js'
import { isNumeric, isSecret, isTrue } from '../print.js'
import type { Scope } from './scope.js'

export interface Option extends Offered {
  selected: boolean
}

/** The texts that an option may have for one value. The first is the value's own. */
type Spellings = [string, ...string[]]

/** The values that a select, a radio button or a checkbox of this entry shows as chosen. */
export function chosenIn (entry: ModelEntry): Set<string> {
  return new Set(spellingsIn(entry).flat())
}

export function spellingsIn (entry: ModelEntry): Spellings[] {
  const entries = entry.field.kind === 'array' ? entry.children : [entry]
  return entries.map(spellingsOf).filter(spellings => spellings !== undefined)
}

function spellingsOf ({ field, value, typed }: ModelEntry): Spellings | undefined {
  if (value === undefined || value === null) return typed === undefined ? undefined : [typed]
  if (field.kind === 'boolean') return [String(isTrue(value))]

  const spellings: Spellings = [String(value)]
  if (typed !== undefined) spellings.push(typed)
  // A database gives 7.5 as "7.50".
  if (isNumeric(field)) spellings.push(String(value).replace(/\.0+$|(?<=\.\d*[1-9])0+$/, ''))
  return spellings
}

/** Options for the saved values that are no longer among those `offered`, which a post would else clear in silence. */
export function unlistedIn (entry: ModelEntry, offered: string[]): Option[] {
  if (isSecret(entry.field) || chooser(entry.field).kind === 'boolean') return []

  const known = new Set(['', ...offered])
  const unlisted = spellingsIn(entry).filter(texts => !texts.some(text => known.has(text))).map(([value]) => value)
  return [...new Set(unlisted)].map(value => ({ value, label: value, selected: true }))
}

/** The field that has the choices: a list's item, or the field itself. */
export function chooser (field: ModelField): ModelField {
  return field.item ?? field
}

/** `given` is the tag's `options`. */
export function optionsOf (entry: ModelEntry, scope: Scope, given: unknown): Option[] {
  const chosen = chosenIn(entry)
  const offered = given === undefined ? offeredBy(chooser(entry.field), scope) : readOptions(given)
  return offered.map(({ value, label }) => ({ value, label, selected: chosen.has(value) }))
}

function offeredBy (field: ModelField, { answers, language }: Scope): Offered[] {
  const options = answers.options.get(field)
  if (options !== undefined) {
    // What a function gives comes from records, and it has the request to choose a language by.
    if (typeof field.options === 'function') return options
    return options.map(({ value, label }) => ({ value, label: language.translateWhole(label) }))
  }

  const { kind, choices = [] } = field
  if (kind === 'boolean' && (choices.length === 0 || choices === YES_OR_NO)) {
    return [{ value: 'true', label: language.say('yes', field) }, { value: 'false', label: language.say('no', field) }]
  }
  return choices.map(({ value, label }) => ({ value: String(value), label: language.translate(label) }))
}
