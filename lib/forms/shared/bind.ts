// Walks the fields and what was posted side by side, and gives the entries of the form with their values.
import { convert, isBlank, withLineFeeds } from './convert.js'
import { isCheckbox, newEntry, type Access, type Conventions, type Entry, type Field, type Limits } from './field.js'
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
  if (field.kind === 'object') bindGroup(entry, posted, binding)
  else if (field.kind === 'array') bindList(entry, posted, binding)
  else if (field.kind === 'json') bindJson(entry, posted, binding.limits)
  else bindValue(entry, posted, binding)
  if (entry.value === undefined && !entry.unreadable && field.nullable && (field.required || posted.values[0] === null)) entry.value = null
  return entry
}

function bindGroup<F extends Field> (entry: Entry<F>, posted: Posted, binding: Binding<F>): void {
  const { field } = entry
  if (field.recursive && posted === NOTHING) return
  const data: Record<string, unknown> = {}
  for (const inner of field.fields) {
    const child = newEntry(inner, entry, fieldName(entry.name, inner.key), fieldName(entry.source, inner.key))
    entry.children.push(bindEntry(child, posted.children?.get(inner.key) ?? NOTHING, binding))
    entry.filled ||= child.filled
    if (child.value !== undefined && (entry.locked || !child.locked)) data[inner.key] = child.value
  }
  if (posted.children === undefined && !posted.values.every(isBlank)) return refuse(entry, new Problem('invalid'))
  entry.filled ||= isMarked(binding.post.kept, entry.source)
  if (entry.filled || (field.required && !field.nullable) || (!field.nullable && isAllUnticked(entry))) entry.value = data
}

/** An optional group that is left blank is absent. But where it has checkboxes and needs nothing, blank is an answer. */
function isAllUnticked ({ children }: Entry): boolean {
  const open = children.filter(child => !child.locked)
  const ticks = (entry: Entry): boolean => isCheckbox(entry.field) || (entry.field.kind === 'object' && isAllUnticked(entry))
  return open.some(ticks) && open.every(child => !child.field.constraints.accept && (!child.field.required || ticks(child)))
}

function bindList<F extends Field> (entry: Entry<F>, posted: Posted, binding: Binding<F>): void {
  const { field, children: rows } = entry
  const indexed = [...posted.children ?? []]
  if (!indexed.every(([key]) => isIndex(key))) return refuse(entry, new Problem('invalid'))
  indexed.sort(([a], [b]) => Number(a) - Number(b))
  const add = (source: string, node: Posted): void => {
    const row = bindEntry(newEntry(field.item!, entry, rowName(entry.name, rows.length), source), node, binding)
    if (row.filled || (row.value === null && node.values[0] === null)) rows.push(row)
  }
  for (const [key, node] of indexed) {
    const source = rowName(entry.source, key)
    if (entry.locked || !isMarked(binding.post.removed, source)) add(source, node)
  }
  for (const value of posted.values) add(entry.source, { values: [value] })
  if (rows.length > binding.limits.rows) throw new LimitPassed('rows')
  entry.filled = rows.length > 0 || isMarked(binding.post.kept, entry.source)
  if (entry.filled || (field.required && !field.nullable)) entry.value = rows.map(row => row.value)
}

function bindValue<F extends Field> (entry: Entry<F>, posted: Posted, { conventions, post }: Binding<F>): void {
  const { field } = entry
  const given = posted.values.filter(value => !isBlank(value))
  if (given.length === 0) {
    if (posted.values.length === 0 && posted.children !== undefined) refuse(entry, new Problem('invalid'))
    else if (isCheckbox(field)) entry.value = false
    return
  }
  entry.filled = true
  if (typeof given[0] === 'string') entry.typed = withLineFeeds(given[0])
  const values = given.map(value => convert(field, value, conventions, isMarked(post.plain, entry.source)))
  const problem = values.find(value => value instanceof Problem)
  if (problem !== undefined && typeof given[0] === 'number') entry.typed = String(given[0]).replace('.', conventions.decimal ?? '.')
  if (problem !== undefined) refuse(entry, problem)
  // Many pages put a hidden `false` beside a checkbox, so both come when it is ticked.
  else if (field.kind === 'boolean') entry.value = values.includes(true)
  else if (values.every(value => value === values[0])) entry.value = values[0]
  else refuse(entry, new Problem('invalid'))
}

function bindJson (entry: Entry, posted: Posted, limits: Limits): void {
  let value = posted.whole ?? posted.values[0]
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
  entry.filled = entry.unreadable = true
  entry.problems.push(problem)
}
