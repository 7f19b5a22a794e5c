// What the built-in filters give.
import { entryOf, itemOf, valueAt } from './members.js'
import {
  dictOf, listOf, MARKUP, NOTHING, NUMBER, present, stringsOf, TEXT, textFrom, tupleOf, union, UNKNOWN, type Value
} from './value.js'

type Filter = (input: Value, ...args: Value[]) => Value

const number: Filter = () => NUMBER
const markup: Filter = () => MARKUP
const same: Filter = input => input
const items: Filter = input => listOf(itemOf(input))
const fallback: Filter = (input, other = NOTHING) => union([present(input), other])

/** Markup stays markup in most of these, so its text is never free. */
const text: Filter = (...values) => textFrom(values)

const FILTERS: Record<string, Filter> = {
  abs: number,
  batch: (input, _size, filler = []) => listOf(listOf(union([itemOf(input), filler]))),
  capitalize: text,
  center: text,
  d: fallback,
  default: fallback,
  dictsort: input => listOf(tupleOf(entryOf(input))),
  dump: text,
  e: markup,
  escape: markup,
  first: itemOf,
  float: (_input, other = []) => union([NUMBER, other]),
  forceescape: markup,
  groupby: input => dictOf(new Map(), { key: `groups ${items(input)[0]!.key}`, rest: () => items(input) }),
  indent: text,
  int: (_input, other = []) => union([NUMBER, other]),
  join: (input, _separator, name) => textFrom([name === undefined ? input : attributeOf(input, name)]),
  json: markup,
  last: itemOf,
  length: number,
  list: input => union(input.map(shape => shape.kind === 'object' ? pairs([shape]) : items([shape]))),
  lower: text,
  nl2br: text,
  random: itemOf,
  reject: items,
  rejectattr: items,
  replace: (input, _old, added = NOTHING) => union([textFrom([input, added]), unlessText(input)]),
  reverse: same,
  round: number,
  safe: markup,
  safeUrl: text,
  select: items,
  selectattr: items,
  slice: (input, _count, filler = []) => listOf(listOf(union([itemOf(input), filler]))),
  sort: items,
  string: text,
  striptags: text,
  sum: number,
  title: text,
  trim: text,
  truncate: text,
  upper: text,
  urlencode: () => TEXT,
  urlize: text,
  wordcount: number
}

/** For the filters that take the name of a property of the items: which argument that is, after the input. */
export const PROPERTY_ARGUMENTS: ReadonlyMap<string, number> = new Map([
  ['groupby', 0], ['join', 1], ['rejectattr', 0], ['selectattr', 0], ['sort', 2], ['sum', 0]
])

export function builtInFilter (name: string): Filter | undefined {
  return Object.hasOwn(FILTERS, name) ? FILTERS[name] : undefined
}

function attributeOf (list: Value, name: Value): Value {
  const [path] = stringsOf(name) ?? []
  return path === undefined ? UNKNOWN : valueAt(itemOf(list), path.split('.'))
}

function pairs (dict: Value): Value {
  const [key, value] = entryOf(dict)
  return listOf(dictOf(new Map([['key', { value: key }], ['value', { value }]])))
}

/** `replace` hands back what it cannot read as text. */
function unlessText (input: Value): Value {
  return input.filter(({ kind }) => kind === 'unknown' || kind === 'list' || kind === 'object')
}
