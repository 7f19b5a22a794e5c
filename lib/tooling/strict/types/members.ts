// What a look-up or a loop finds in a value.
import {
  BOOLEAN, functionOf, listOf, NOTHING, NUMBER, present, STRING, TEXT, textFrom, union, UNKNOWN,
  type ListShape, type Member, type ObjectShape, type Shape, type Value
} from './value.js'

const PROTOTYPES: Partial<Record<Shape['kind'], object>> = {
  string: String.prototype,
  markup: String.prototype,
  number: Number.prototype,
  boolean: Boolean.prototype,
  list: Array.prototype,
  function: Function.prototype
}

/** The methods that `installJinjaCompat` gives to lists and dicts. */
const JINJA_METHODS: Partial<Record<Shape['kind'], string[]>> = {
  list: ['append', 'remove', 'count', 'index', 'insert'],
  object: ['items', 'values', 'keys', 'get', 'has_key', 'pop', 'popitem', 'setdefault', 'update', 'iteritems',
    'itervalues', 'iterkeys']
}

/** Methods that strings and lists share. */
const TESTS = ['endsWith', 'every', 'includes', 'some', 'startsWith']
const SEARCHES = ['charCodeAt', 'findIndex', 'indexOf', 'lastIndexOf', 'localeCompare', 'push', 'search', 'unshift']
/** The methods of a string that give another. */
const GIVES_STRING = /^(?:at|charAt|concat|normalize|pad|repeat|replace|slice|substr|to|trim)/

/** Undefined if it has none of that name. */
export function memberOf (shape: Shape, name: string): Member | undefined {
  if (shape.kind === 'unknown') return { value: UNKNOWN }
  if (shape.kind === 'object') return shape.member(name) ?? unlistedMember(shape, name)

  const own = shape.kind === 'function' ? shape.member?.(name) : undefined
  const value = builtInMember(shape, name)
  return own ?? (value && { value })
}

export function isJinjaMethod ({ kind }: Shape, name: string): boolean {
  return JINJA_METHODS[kind]?.includes(name) === true
}

/** The names to offer, or to compare a slip with. */
export function namesOf (shape: Shape): string[] {
  if (shape.kind === 'object') return shape.names()

  const names = Object.getOwnPropertyNames(PROTOTYPES[shape.kind] ?? {})
  return shape.kind === 'function' ? [] : names.filter(name => name !== 'constructor')
}

/** One item of a list, a string, or anything else that a loop goes through. */
export function itemOf (value: Value): Value {
  return union(value.map(shape => {
    if (shape.kind === 'list') return shape.item()
    if (shape.kind === 'string') return textFrom([[shape]])
    if (shape.kind === 'nothing') return NOTHING
    return (shape.kind === 'object' && shape.item?.()) || UNKNOWN
  }))
}

/** What `value[index]` gives. */
export function itemAt (value: Value, index: number): Value {
  return union(value.map(shape => memberOf(shape, String(index))?.value ?? NOTHING))
}

/** The keys and values of a dict. */
export function entryOf (value: Value): [key: Value, value: Value] {
  const shapes = present(value)
  const values = shapes.map(shape => shape.kind === 'object' ? valuesOf(shape) : UNKNOWN)
  const hasAnyKey = shapes.some(shape => shape.kind === 'object' && shape.rest?.()?.some(isKnown))
  return [hasAnyKey ? STRING : TEXT, union(values)]
}

/** What a path such as `address.city` gives, in each shape that has it. */
export function valueAt (value: Value, path: string[]): Value {
  let reached = value
  for (const name of path) reached = union(reached.map(shape => memberOf(shape, name)?.value ?? NOTHING))
  return reached
}

export function isPromise (shape: Shape): boolean {
  return shape.kind === 'object' && shape.names().includes('then')
}

function isKnown ({ kind }: Shape): boolean {
  return kind !== 'unknown'
}

function valuesOf (shape: ObjectShape): Value {
  const named = shape.names().map(name => shape.member(name)?.value ?? UNKNOWN)
  return union([...named, shape.rest?.() ?? []])
}

function unlistedMember (shape: ObjectShape, name: string): Member | undefined {
  return name in Object.prototype || shape.rest?.() !== undefined ? { value: UNKNOWN } : undefined
}

function builtInMember (shape: Shape, name: string): Value | undefined {
  const prototype = PROTOTYPES[shape.kind]
  if (prototype === undefined) return undefined

  if (/^-?\d+$/.test(name)) return indexed(shape, Number(name))
  // Any string may be a safe one, which has its text in `val`.
  if (name === 'val' && prototype === String.prototype) return TEXT
  if (!(name in prototype)) return undefined
  return name === 'length' ? NUMBER : functionOf(resultOf(shape, name))
}

function indexed (shape: Shape, index: number): Value | undefined {
  if (shape.kind === 'list') return shape.items?.()[index] ?? shape.item()
  return shape.kind === 'string' || shape.kind === 'markup' ? textFrom([[shape]]) : undefined
}

function resultOf (shape: Shape, method: string): Value {
  if (TESTS.includes(method)) return BOOLEAN
  if (SEARCHES.includes(method)) return NUMBER
  if (shape.kind === 'list') return resultOfList(shape, method)

  const text = textFrom([[shape]])
  if (method === 'split') return listOf(text)
  return GIVES_STRING.test(method) ? text : UNKNOWN
}

function resultOfList (list: ListShape, method: string): Value {
  if (['filter', 'reverse', 'slice', 'sort', 'toReversed', 'toSorted'].includes(method)) return listOf(list.item())
  if (['at', 'find', 'findLast', 'pop', 'shift'].includes(method)) return list.item()
  return method === 'join' ? textFrom([[list]]) : UNKNOWN
}
