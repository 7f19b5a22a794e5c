// The choices of a field, and which of them are chosen.
import { isRecord, show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import type { ModelEntry } from '../entries.js'
import type { Message } from '../messages.js'
import { isYesOrNo, type ModelField } from '../model.js'
import { isNumeric, isSecret, isTrue } from '../print.js'
import type { Scope } from './scope.js'

export interface Option {
  value: string
  label: Message
  selected: boolean
}

/** The values that a select, a radio button or a checkbox of this entry shows as chosen. */
export function chosenIn (entry: ModelEntry): Set<string> {
  return new Set(spellingsIn(entry).flat())
}

/** For each value of the entry, the texts that an option may have for it. The first is the value's own. */
export function spellingsIn (entry: ModelEntry): string[][] {
  const entries = entry.field.kind === 'array' ? entry.children : [entry]
  return entries.map(({ field, value, typed }) => {
    const sent = typed === undefined ? [] : [typed]
    if (value === undefined || value === null) return sent
    if (field.kind === 'boolean') return [String(isTrue(value))]
    // A database gives 7.5 as "7.50".
    return [String(value), ...sent, ...isNumeric(field) ? [String(value).replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '')] : []]
  }).filter(texts => texts.length > 0)
}

/** Options for the saved values that are no longer among those `offered`, which a post would else clear in silence. */
export function straysIn (entry: ModelEntry, offered: string[]): Option[] {
  if (isSecret(entry.field) || chooser(entry.field).kind === 'boolean') return []
  const known = new Set(['', ...offered])
  const strays = spellingsIn(entry).filter(texts => !texts.some(text => known.has(text))).map(([value]) => value!)
  return [...new Set(strays)].map(value => ({ value, label: value, selected: true }))
}

/** The field that has the choices: a list's item, or the field itself. */
export function chooser (field: ModelField): ModelField {
  return field.item ?? field
}

/** `given` is the tag's `options`: values, `{ value, label }` objects, or a dict of labels by value. */
export function optionsOf (entry: ModelEntry, scope: Scope, given: unknown): Option[] {
  const chosen = chosenIn(entry)
  const field = chooser(entry.field)
  const option = (value: unknown, label: Message): Option => ({ value: String(value), label, selected: chosen.has(String(value)) })
  if (Array.isArray(given)) {
    return given.map(each => isRecord(each) ? option(each.value, (each.label ?? String(each.value)) as Message) : option(each, String(each)))
  }
  if (isRecord(given)) return Object.entries(given).map(([value, label]) => option(value, label as Message))
  if (given !== undefined) {
    throw fault('FST_TH_ATTRIBUTE', `\`options\` is ${show(given)}.`, 'Give a list of values or of `{ value, label }`, or a dict of labels by value.')
  }
  if (field.kind === 'boolean' && (field.choices === undefined || isYesOrNo(field))) {
    return [option(true, scope.speaker.say('yes', field)), option(false, scope.speaker.say('no', field))]
  }
  return (field.choices ?? []).map(({ value, label }) => option(value, scope.speaker.translate(label)))
}
