// The three boxes of a date: `born.day`, `born.month` and `born.year`.
import type { Attributes } from '../../html/attributes.js'
import type { ModelEntry } from '../entries.js'
import type { Message } from '../messages.js'
import { typedText } from '../print.js'
import { DATE_PARTS, WRONG_PARTS, type DatePart, type DateParts } from '../shared/date-parts.js'
import { complete, type Control } from './control.js'
import type { Scope } from './scope.js'

export interface Part {
  key: DatePart
  name: string
  id: string
  label: Message
  typed: string
  /** Whether the field's message is about this box. */
  invalid: boolean
}

/** The date and the part that a tag names, if it names a part. */
export function findPart (name: unknown, scope: Scope): { entry: ModelEntry, part: Part } | undefined {
  const text = String(name)
  const key = DATE_PARTS.find(part => text.endsWith(part))
  if (key === undefined || !text.endsWith(`.${key}`)) return undefined

  const entry = scope.entry(text.slice(0, text.lastIndexOf('.')))
  if (entry.field.format !== 'date') return undefined

  const part = partsOf(entry, scope).find(each => each.key === key)
  return part && { entry, part }
}

export function partsOf (entry: ModelEntry, scope: Scope): Part[] {
  const { ids, language } = scope
  const typed = typedParts(entry, scope)
  const [problem] = entry.problems
  const wrong = scope.errorsOf(entry).length === 0 ? [] : (problem && WRONG_PARTS.get(problem.key)) ?? DATE_PARTS

  // The summary links to the first box that is wrong.
  ids.renamed.set(ids.of(entry), ids.of(entry, wrong[0] ?? 'day'))
  scope.printed.dateParts = true

  return DATE_PARTS.map(key => ({
    key,
    name: `${entry.name}.${key}`,
    id: ids.of(entry, key),
    label: language.say(key, entry.field),
    typed: typed[key],
    invalid: wrong.some(each => each === key)
  }))
}

export function partInput (entry: ModelEntry, part: Part, attrs: Attributes, scope: Scope): Control {
  const own = {
    type: 'text',
    name: part.name,
    id: scope.ids.claim(entry, part.key, attrs.get('id')),
    value: part.typed || undefined,
    inputmode: 'numeric',
    'data-th-part-of': entry.name,
    'aria-invalid': part.invalid ? undefined : null
  }
  return { attrs: complete(entry, attrs, scope, own, 'readonly') }
}

function typedParts (entry: ModelEntry, { language }: Scope): DateParts {
  if (entry.parts !== undefined) return entry.parts

  const text = typedText({ ...entry, typed: entry.unreadable ? entry.typed : undefined }, language.region)
  // What is no date stays in sight, and so is not cleared unnoticed.
  const [, year = '', month = '', day = text] = /^(\d{4})-0?(\d\d?)-0?(\d\d?)$/.exec(text) ?? []
  return { day, month, year }
}
