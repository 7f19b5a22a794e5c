// Walks the fields and what was posted side by side, and gives the entries of the form with their values.
import { convert, isBlank, withLineFeeds } from './convert.js'
import { DATE_PARTS, joinParts, type DateParts } from './date-parts.js'
import {
  isCheckbox, newEntry, type Access, type Conventions, type Entry, type Field, type Limits, type Variant
} from './field.js'
import { Problem } from './messages.js'
import { fieldName, rowName } from './names.js'
import { isIndex, isMarked, LimitPassed, readPost, type Post, type Posted } from './posted.js'

export interface Binding<F extends Field> {
  post: Post
  conventions: Conventions
  limits: Limits
  access (field: F): Access
}

const NOTHING: Posted = { values: [] }

/** The value of the entry that it gives is the data. That has nothing in it but what the user may edit. */
export function bind<F extends Field> (root: F, binding: Binding<F>): Entry<F> {
  return bindEntry(newEntry(root, undefined, ''), binding.post.root, binding)
}

function bindEntry<F extends Field> (entry: Entry<F>, given: Posted, binding: Binding<F>): Entry<F> {
  const { field } = entry
  const access = binding.access(field)
  const posted = access === 'hide' ? NOTHING : given
  if (access !== 'edit') entry.locked = 'echoed'
  if (field.variants !== undefined) entry.variant = variantOf(entry, field.variants)

  if (field.kind === 'object') bindGroup(entry, posted, binding)
  else if (field.kind === 'array') bindList(entry, posted, binding)
  else if ((entry.variant ?? field).kind === 'json') bindJson(entry, posted, binding.limits)
  else if (field.format === 'date' && isInParts(posted)) bindParts(entry, posted, binding.conventions)
  else bindValue(entry, posted, binding)

  const isMissing = entry.value === undefined && !entry.unreadable
  if (isMissing && field.nullable && (field.required || posted.values[0] === null)) entry.value = null
  return entry
}

/** The one that the tag of the nearest union picks. */
function variantOf (entry: Entry, variants: Variant[]): Variant | undefined {
  let union = entry.parent
  while (union !== undefined && union.field.tag === undefined) union = union.parent

  const picked = union?.picked
  return variants.find(({ when }) => when?.includes(picked)) ?? variants.find(({ when }) => when === undefined)
}

function bindGroup<F extends Field> (entry: Entry<F>, posted: Posted, binding: Binding<F>): void {
  const { field } = entry
  if (field.recursive && posted === NOTHING) return

  function bindChild (inner: F): Entry<F> {
    const child = newEntry(inner, entry, fieldName(entry.name, inner.key), fieldName(entry.source, inner.key))
    return bindEntry(child, posted.children?.get(inner.key) ?? NOTHING, binding)
  }

  const tag = field.tag === undefined ? undefined : field.fields.find(({ key }) => key === field.tag)
  const boundTag = tag && bindChild(tag)
  entry.picked = boundTag?.value

  const data: Record<string, unknown> = {}
  for (const inner of field.fields) {
    const child = boundTag?.field === inner ? boundTag : bindChild(inner)
    entry.children.push(child)
    entry.filled ||= child.filled
    if (child.value !== undefined && (entry.locked || !child.locked)) data[inner.key] = child.value
  }

  if (posted.children === undefined && !posted.values.every(isBlank)) return refuse(entry, new Problem('invalid'))

  entry.filled ||= isMarked(binding.post.kept, entry.source)
  if (entry.filled || (!field.nullable && (field.required || isAllUnticked(entry)))) entry.value = data
}

/** An optional group that is left blank is absent. Where it has checkboxes and needs nothing, blank is an answer. */
function isAllUnticked ({ children }: Entry): boolean {
  const open = children.filter(child => !child.locked)
  if (!open.some(isUnticked)) return false

  return open.every(child => !child.field.constraints.accept && (!child.field.required || isUnticked(child)))
}

function isUnticked (entry: Entry): boolean {
  return isCheckbox(entry.field) || (entry.field.kind === 'object' && isAllUnticked(entry))
}

function bindList<F extends Field> (entry: Entry<F>, posted: Posted, binding: Binding<F>): void {
  const { field, children: rows } = entry
  const indexed = [...posted.children ?? []]
  if (!indexed.every(([key]) => isIndex(key))) return refuse(entry, new Problem('invalid'))
  indexed.sort(([a], [b]) => Number(a) - Number(b))

  function add (source: string, node: Posted): void {
    const row = bindEntry(newEntry(field.item!, entry, rowName(entry.name, rows.length), source), node, binding)
    if (row.filled || (row.value === null && node.values[0] === null)) rows.push(row)
  }

  for (const [key, node] of indexed) {
    const source = rowName(entry.source, key)
    if (entry.locked || !isMarked(binding.post.removed, source)) add(source, node)
    if (!entry.locked) checkRowCount(entry)
  }

  // Checkboxes post these. A visitor can tick any number of them, and the page does not grow by it.
  for (const value of posted.values) add(entry.source, { values: [value] })
  if (field.item?.choices !== undefined && !entry.locked) checkRowCount(entry, field.item.choices.length)
  if (rows.length > binding.limits.rows) throw new LimitPassed('rows')

  entry.filled = rows.length > 0 || isMarked(binding.post.kept, entry.source)
  if (entry.filled || (field.required && !field.nullable)) entry.value = rows.map(row => row.value)
}

/** A few rows too many are a mistake, which the page shows. Far more would make that page as large as anyone likes. */
function checkRowCount ({ field, name, children }: Entry, atLeast = 0): void {
  const { maxItems = Infinity } = field.constraints
  if (children.length > Math.max(2 * maxItems + 10, atLeast)) throw new LimitPassed('rows', { name, maxItems })
}

function bindValue<F extends Field> (entry: Entry<F>, posted: Posted, { conventions, post }: Binding<F>): void {
  const field = entry.variant === undefined ? entry.field : { ...entry.field, ...entry.variant }
  const given = posted.values.filter(value => !isBlank(value))
  if (given.length === 0) {
    if (posted.values.length === 0 && posted.children !== undefined) refuse(entry, new Problem('invalid'))
    else if (isCheckbox(field)) entry.value = false
    return
  }

  const [first] = given
  entry.filled = true
  if (typeof first === 'string') entry.typed = withLineFeeds(first)

  const isPlain = isMarked(post.plain, entry.source)
  const values = given.map(value => convert(field, value, conventions, isPlain))
  const problem = values.find(value => value instanceof Problem)

  if (problem !== undefined) {
    if (typeof first === 'number') entry.typed = String(first).replace('.', conventions.decimal ?? '.')
    refuse(entry, problem)
  } else if (field.kind === 'boolean') {
    // Many pages put a hidden `false` beside a checkbox, so both come when it is ticked.
    entry.value = values.includes(true)
  } else if (values.every(value => value === values[0])) {
    entry.value = values[0]
  } else {
    refuse(entry, new Problem('invalid'))
  }
}

function isInParts ({ values, children }: Posted): boolean {
  return children !== undefined && values.every(isBlank) && DATE_PARTS.some(part => children.has(part))
}

function bindParts (entry: Entry, posted: Posted, conventions: Conventions): void {
  const parts: DateParts = { day: '', month: '', year: '' }
  for (const part of DATE_PARTS) {
    const [value = '', ...others] = posted.children?.get(part)?.values ?? []
    const isReadable = typeof value === 'string' || typeof value === 'number'
    if (others.length > 0 || (!isReadable && value !== null)) return refuse(entry, new Problem('invalid'))
    if (isReadable) parts[part] = String(value)
  }
  if (Object.values(parts).every(isBlank)) return

  entry.parts = parts
  entry.filled = true

  const date = joinParts(parts, conventions)
  if (date instanceof Problem) refuse(entry, date)
  else entry.value = date
}

function bindJson (entry: Entry, posted: Posted, limits: Limits): void {
  let value = posted.whole ?? posted.values[0]
  if (value instanceof Problem) return refuse(entry, value)
  if (isBlank(value)) return posted.children && refuse(entry, new Problem('invalid'))

  entry.filled = true
  if (typeof value === 'string') {
    entry.typed = withLineFeeds(value)
    try {
      value = JSON.parse(value)
    } catch {
      if (/^\s*[[{]/.test(entry.typed)) return refuse(entry, new Problem('json'))
      value = entry.typed
    }
    // Text is one field to the limits, so what it holds is measured now.
    readPost([['value', value]], limits)
  }

  entry.value = JSON.parse(JSON.stringify(value), (key, inner: unknown) => key === '__proto__' ? undefined : inner)
}

function refuse (entry: Entry, problem: Problem): void {
  entry.filled = true
  entry.unreadable = true
  entry.problems.push(problem)
}
