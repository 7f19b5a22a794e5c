// The checks that both sides make with the same code: required, required-if and comparisons.
import { instantOf, TEMPORAL } from './dates.js'
import {
  childOf, COMPARISONS, eachEntry, isCheckbox, isInUse, type Comparison, type Entry, type Field
} from './field.js'
import { Problem } from './messages.js'
import { splitName } from './names.js'

/** `data` is for `requiredIf` functions. */
export function checkRules (root: Entry, data: unknown): void {
  eachEntry(root, entry => {
    const { field, parent } = entry
    if (entry.locked || entry.unreadable || parent === undefined || parent.unreadable) return
    if ((isNeeded(entry) && isInUse(entry)) || (!hasAnswer(entry.value) && isRequiredNow(entry, data))) demand(entry)
    if (field.compare !== undefined) compare(entry, field.compare)
  })
}

function isNeeded ({ field, value }: Entry): boolean {
  if (field.constraints.accept) return value !== true
  return field.required && value === undefined
}

/** Reports that an entry is missing. For a blank group, it is the fields that it needs that are missing. */
export function demand (entry: Entry): void {
  if (entry.locked || entry.unreadable || entry.problems.some(({ key }) => key === 'required' || key === 'accept')) return
  const needed = entry.field.kind === 'object'
    ? entry.children.filter(child => !child.locked && (isNeeded(child) || (child.field.kind === 'object' && child.field.required)))
    : []
  if (needed.length > 0) needed.forEach(demand)
  else entry.problems.push(new Problem(isCheckbox(entry.field) ? 'accept' : 'required'))
}

function hasAnswer (value: unknown): boolean {
  if (typeof value === 'object' && value !== null && !(value instanceof Date)) return Object.values(value).some(hasAnswer)
  return value !== undefined && value !== null && value !== false && value !== ''
}

function isRequiredNow (entry: Entry, data: unknown): boolean {
  const { requiredIf } = entry.field
  // "No", chosen from a list, is an answer, which an unticked box is not.
  if (requiredIf === undefined || (entry.value === false && !isCheckbox(entry.field))) return false
  if (typeof requiredIf === 'function') return Boolean(requiredIf(data as never))
  if (typeof requiredIf === 'string') {
    const other = near(entry, requiredIf)
    return other !== undefined && (other.unreadable === true || hasAnswer(other.value))
  }
  return Object.entries(requiredIf).every(([name, wanted]) => {
    const other = near(entry, name)
    return other !== undefined && [other.value ?? null].flat().some(value => [wanted].flat().includes(value))
  })
}

function compare (entry: Entry, rules: NonNullable<Field['compare']>): void {
  for (const rule of COMPARISONS) {
    const other = rules[rule] === undefined ? undefined : near(entry, rules[rule])
    if (other === undefined || other.unreadable || entry.problems.length > 0) continue
    const [mine, theirs] = [comparable(entry), comparable(other)]
    // A password with its confirmation left blank does not match. Other comparisons need both sides.
    if ((mine === undefined || theirs === undefined) && rule !== 'equals') continue
    if (!holds(rule, mine!, theirs!)) entry.problems.push(new Problem(rule, {}, { other: [other.field.label] }))
  }
}

function comparable ({ field, value }: Entry): string | number | undefined {
  if (value === undefined || value === null) return undefined
  if (TEMPORAL.has(field.format)) return instantOf(value, field.format!)
  return field.kind === 'string' ? String(value) : Number(value)
}

function holds (rule: Comparison, mine: string | number, theirs: string | number): boolean {
  switch (rule) {
    case 'above': return mine > theirs
    case 'atLeast': return mine >= theirs
    case 'below': return mine < theirs
    case 'atMost': return mine <= theirs
    case 'equals': return mine === theirs
    case 'differs': return mine !== theirs
  }
}

/** The entry that a rule names: in the same group or row, else further out. A value that was only echoed proves nothing. */
function near (entry: Entry, name: string): Entry | undefined {
  const path = splitName(name)
  for (let group = entry.parent; group !== undefined; group = group.parent) {
    const found = path.reduce<Entry | undefined>((at, key) => at && childOf(at, key), group)
    if (found !== undefined) return found.locked === 'echoed' ? undefined : found
  }
  return undefined
}
