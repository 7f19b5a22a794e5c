// What the checker knows of a value. TypeScript's types become these, and so do the expressions of a template.

/** The shapes that a value may have: the members of a union. */
export type Value = readonly Shape[]

export type Shape = PlainShape | StringShape | NumberShape | ListShape | ObjectShape | FunctionShape

interface Keyed {
  /** Shapes with the same key give the same findings, so a template is walked once for all of them. */
  readonly key: string
}

interface PlainShape extends Keyed {
  /** `nothing` is null or undefined. */
  readonly kind: 'unknown' | 'nothing' | 'boolean' | 'markup'
}

export interface StringShape extends Keyed {
  readonly kind: 'string'
  /** It is known that it can be any text, a visitor's too. */
  readonly isFree: boolean
  readonly literal?: string
}

export interface NumberShape extends Keyed {
  readonly kind: 'number'
  readonly literal?: number
}

export interface ListShape extends Keyed {
  readonly kind: 'list'
  item (): Value
  /** For a tuple: each of its items. */
  items? (): Value[]
}

export interface ObjectShape extends Keyed {
  readonly kind: 'object'
  /** Its type as TypeScript writes it. */
  label (): string
  names (): string[]
  member (name: string): Member | undefined
  /** If it may have other names too: their value. */
  rest? (): Value | undefined
  /** What a computed name gives. */
  anyMember? (): Value
  /** If a loop can go through it, as through a `Set`: one item. */
  item? (): Value | undefined
  /** Whether it has a `toString` of its own. */
  isPrintable? (): boolean
  /** For a dict that a template writes out: the path of that template. */
  readonly writtenIn?: string
}

export interface FunctionShape extends Keyed {
  readonly kind: 'function'
  label (): string
  signatures (): Signature[]
  /** A slot can be called, and is text too. */
  readonly isMarkup?: boolean
  /** Functions can have properties too. */
  member? (name: string): Member | undefined
}

export interface Signature {
  /** Those before a rest parameter. */
  readonly parameters: Array<{ name: string, value: Value, isOptional: boolean }>
  result (): Value
}

/** A property or a variable. */
export interface Member {
  readonly value: Value
  readonly isOptional?: boolean
  /** A macro or an import. */
  readonly isDefinition?: boolean
  /** A variable from outside the `<cache>` around the place, which must not be read. */
  readonly isUncached?: boolean
  declaration? (): Declaration | undefined
  documentation? (): string
}

/** A place in a file. Lines and columns count from 1. */
export interface Declaration {
  path: string
  line: number
  column: number
}

export const UNKNOWN: Value = [{ kind: 'unknown', key: '?' }]
export const NOTHING: Value = [{ kind: 'nothing', key: 'nothing' }]
export const BOOLEAN: Value = [{ kind: 'boolean', key: 'boolean' }]
export const NUMBER: Value = [{ kind: 'number', key: 'number' }]
export const MARKUP: Value = [{ kind: 'markup', key: 'markup' }]
export const STRING: Value = [{ kind: 'string', key: 'string', isFree: true }]
/** A string that is made of literals, or of what is not known. */
export const TEXT: Value = [{ kind: 'string', key: 'text', isFree: false }]

/** A template that wraps a value anew at each level of a recursion would make keys without end. */
const MAX_KEY_LENGTH = 4000

let lastKey = 0

/** For a shape that equals no other. */
export function newKey (): string {
  return `#${++lastKey}`
}

export function literal (value: unknown): Value {
  if (typeof value === 'string') return [{ kind: 'string', key: JSON.stringify(value), isFree: false, literal: value }]
  if (typeof value === 'number') return [{ kind: 'number', key: String(value), literal: value }]
  if (typeof value === 'boolean') return BOOLEAN
  return value === null || value === undefined ? NOTHING : UNKNOWN
}

export function union (values: readonly Value[]): Value {
  if (values.length === 1) return values[0]!

  const shapes = new Map<string, Shape>()
  for (const value of values) {
    for (const shape of value) shapes.set(shape.key, shape)
  }
  return shapes.size === 0 ? NOTHING : [...shapes.values()]
}

export function listOf (item: Value, items?: Value[]): Value {
  const key = `[${items?.map(keyOf).join() ?? keyOf(item)}]`
  return bounded({ kind: 'list', key, item: () => item, items: items && (() => items) })
}

export function tupleOf (items: Value[]): Value {
  return listOf(union(items), items)
}

export function dictOf (members: ReadonlyMap<string, Member>, more: Partial<ObjectShape> = {}): Value {
  const keys = Array.from(members, ([name, { value }]) => `${name}:${keyOf(value)}`)
  return bounded({
    kind: 'object',
    key: `{${keys.join()}${more.rest ? '…' : ''}}`,
    label: () => `{ ${[...members.keys()].join(', ')} }`,
    names: () => [...members.keys()],
    member: name => members.get(name),
    ...more
  })
}

/** An object of our own. Its members are asked for late, so that it can contain itself. */
export function objectOf (label: string, members: () => Record<string, Value>, more?: Partial<ObjectShape>): Value {
  return [{
    kind: 'object',
    key: newKey(),
    label: () => label,
    names: () => Object.keys(members()),
    member: name => Object.hasOwn(members(), name) ? { value: members()[name]! } : undefined,
    ...more
  }]
}

/** A function that takes anything. */
export function functionOf (result: Value): Value {
  const signatures = [{ parameters: [], result: () => result }]
  return [{ kind: 'function', key: `()${keyOf(result)}`, label: () => 'function', signatures: () => signatures }]
}

/** The same for `"a"` as for `"b"`. */
export function keyOf (value: Value): string {
  const [only] = value
  if (value.length === 1 && !('literal' in only!)) return only!.key
  return widened(value).map(({ key }) => key).join('|')
}

/** Without its literals, so that a thousand callers with a title each are one case. */
export function widened (value: Value): Value {
  if (!value.some(shape => 'literal' in shape)) return value

  return union(value.map(shape => {
    if (!('literal' in shape)) return [shape]
    return shape.kind === 'string' ? TEXT : NUMBER
  }))
}

/** Whether it may be anything. */
export function isUnknown (value: Value): boolean {
  return value.some(({ kind }) => kind === 'unknown')
}

/** Its shapes but null and undefined. */
export function present (value: Value): Value {
  return value.filter(({ kind }) => kind !== 'nothing')
}

/** The strings that it can be, if all are known. */
export function stringsOf (value: Value): string[] | undefined {
  const strings = present(value).map(shape => shape.kind === 'string' ? shape.literal : undefined)
  return strings.length > 0 && strings.every(each => each !== undefined) ? strings : undefined
}

/** Whether printing it can give any text. */
export function isFreeText (value: Value): boolean {
  const isFree = (shape: Shape): boolean => shape.kind === 'string' && shape.isFree
  return value.some(shape => shape.kind === 'list' ? shape.item().some(isFree) : isFree(shape))
}

/** A string that is made from these values. */
export function textFrom (values: readonly Value[]): Value {
  return values.some(isFreeText) ? STRING : TEXT
}

function bounded (shape: Shape): Value {
  return shape.key.length > MAX_KEY_LENGTH ? UNKNOWN : [shape]
}
