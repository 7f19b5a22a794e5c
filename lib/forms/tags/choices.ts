// The choices of a field, and which of them are chosen.
import { isRecord, show } from '../../checks.js'
import { fault } from '../../errors.js'
import type { ModelEntry } from '../entries.js'
import { isYesOrNo, type ModelField } from '../model.js'
import type { Message } from '../messages.js'
import type { Scope } from './scope.js'

export interface Option {
  value: string
  label: Message
  selected: boolean
}

/** The values that a select, a radio button or a checkbox of this entry shows as chosen. */
export function chosenIn (entry: ModelEntry): Set<string> {
  const entries = entry.field.kind === 'array' ? entry.children : [entry]
  return new Set(entries.flatMap(({ field, value, typed }) => {
    if (value === undefined || value === null) return typed ?? []
    // SQLite and MySQL keep booleans as 0 and 1.
    if (field.kind === 'boolean') return String(Boolean(value) && value !== '0' && value !== 'false')
    return typed === undefined ? String(value) : [String(value), typed]
  }))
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
