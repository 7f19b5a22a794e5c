// The checks that both sides make with the same code: only-if, required, required-if and comparisons.
import { instantOf, TEMPORAL } from './dates.js'
import {
  childOf, COMPARISONS, eachEntry, isCheckbox, isExempt, isInUse,
  type Comparison, type Condition, type Entry, type Field
} from './field.js'
import { Problem } from './messages.js'
import { splitName } from './names.js'
import { isPlainObject } from './posted.js'

/** Takes each field whose `onlyIf` does not hold out of the data. `dataNow` is for functions. */
export function skipFields (root: Entry, dataNow: () => unknown): void {
  let hasChanged = true

  // A field may depend on one that is skipped after it.
  while (hasChanged) {
    const data = dataNow()
    hasChanged = false

    eachEntry(root, entry => {
      const { onlyIf } = entry.field
      if (onlyIf === undefined || isExempt(entry) || holds(onlyIf, entry, data)) return

      skip(entry)
      hasChanged = true
    })
  }
}

function skip (entry: Entry): void {
  const group = entry.parent?.value
  if (isPlainObject(group)) delete group[entry.field.key]

  eachEntry(entry, inner => {
    inner.skipped = true
    inner.problems.length = 0
  })
}

/** `data` is for `requiredIf` functions. */
export function checkRules (root: Entry, data: unknown): void {
  eachEntry(root, entry => {
    const { field, parent } = entry
    if (isExempt(entry) || entry.unreadable || parent === undefined || parent.unreadable) return

    if ((isNeeded(entry) && isInUse(entry)) || isRequiredNow(entry, data)) demand(entry)
    if (field.compare !== undefined) compare(entry, field.compare)
  })
}

function isNeeded ({ field, value }: Entry): boolean {
  if (field.constraints.accept) return value !== true
  return field.required && value === undefined
}

export function isReportedMissing ({ problems }: Entry): boolean {
  return problems.some(({ key }) => key === 'required' || key === 'accept')
}

/** Reports that an entry is missing. For a blank group, it is the fields that it needs that are missing. */
export function demand (entry: Entry): void {
  if (isExempt(entry) || entry.unreadable || isReportedMissing(entry)) return

  const needed = entry.field.kind === 'object' ? entry.children.filter(isNeededInGroup) : []
  if (needed.length > 0) needed.forEach(demand)
  else entry.problems.push(new Problem(isCheckbox(entry.field) ? 'accept' : 'required'))
}

function isNeededInGroup (child: Entry): boolean {
  if (isExempt(child)) return false
  return isNeeded(child) || (child.field.kind === 'object' && child.field.required)
}

export function hasAnswer (value: unknown): boolean {
  if (value instanceof Date || value instanceof File) return true
  if (typeof value === 'object' && value !== null) return Object.values(value).some(hasAnswer)
  return value !== undefined && value !== null && value !== false && value !== ''
}

function isRequiredNow (entry: Entry, data: unknown): boolean {
  const { requiredIf } = entry.field
  if (requiredIf === undefined || hasAnswer(entry.value)) return false

  // "No", chosen from a list, is an answer, which an unticked box is not.
  if (entry.value === false && !isCheckbox(entry.field)) return false
  return holds(requiredIf, entry, data)
}

export function holds (condition: Condition, entry: Entry, data: unknown): boolean {
  if (typeof condition === 'function') return Boolean(condition(data as never))

  if (typeof condition === 'string') {
    const other = near(entry, condition)
    return other !== undefined && (other.unreadable === true || hasAnswer(other.value))
  }

  return Object.entries(condition).every(([name, wanted]) => {
    const other = near(entry, name)
    return other !== undefined && [other.value ?? null].flat().some(value => [wanted].flat().includes(value))
  })
}

function compare (entry: Entry, rules: NonNullable<Field['compare']>): void {
  for (const rule of COMPARISONS) {
    const other = rules[rule] === undefined ? undefined : near(entry, rules[rule])
    if (other === undefined || other.unreadable || entry.problems.length > 0) continue

    const isRight = isInRelation(rule, comparable(entry), comparable(other))
    if (!isRight) entry.problems.push(new Problem(rule, {}, { other: [other.field.label] }))
  }
}

function comparable ({ field, value }: Entry): string | number | undefined {
  if (value === undefined || value === null) return undefined
  if (TEMPORAL.has(field.format)) return instantOf(value, field.format!)
  return field.kind === 'string' ? String(value) : Number(value)
}

function isInRelation (rule: Comparison, mine?: string | number, theirs?: string | number): boolean {
  // A password with its confirmation left blank does not match. Other comparisons need both sides.
  if (rule === 'equals') return mine === theirs
  if (mine === undefined || theirs === undefined) return true

  switch (rule) {
    case 'above': return mine > theirs
    case 'atLeast': return mine >= theirs
    case 'below': return mine < theirs
    case 'atMost': return mine <= theirs
    case 'differs': return mine !== theirs
  }
}

/** The entry that a rule names: in the same group or row, else further out. A value only echoed proves nothing. */
function near (entry: Entry, name: string): Entry | undefined {
  const path = splitName(name)

  for (let group = entry.parent; group !== undefined; group = group.parent) {
    const found = path.reduce<Entry | undefined>((at, key) => at && childOf(at, key), group)
    if (found !== undefined) return found.locked === 'echoed' || found.skipped ? undefined : found
  }
  return undefined
}
