// A component's props: their types, and the values that callers may give.
import { isSafe } from '../html/markup.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { nearest } from '../support/suggest.js'
import type { Node, Position } from '../template/parse/nodes.js'

const TESTS = {
  string: (value: unknown) => typeof value === 'string' || isSafe(value),
  number: (value: unknown) => typeof value === 'number',
  boolean: (value: unknown) => typeof value === 'boolean',
  array: Array.isArray,
  object: isRecord,
  function: (value: unknown) => typeof value === 'function',
  any: () => true
}

export type TypeName = keyof typeof TESTS
export const TYPE_NAMES = Object.keys(TESTS)

export type Literal = string | number | boolean | null

/** A union of named types and literal values. */
export interface PropType {
  readonly names: readonly TypeName[]
  readonly literals: readonly Literal[]
  /** The members that only TypeScript can check, as they are written. At run time any value fits them. */
  readonly others: readonly string[]
}

export const ANY: PropType = { names: ['any'], literals: [], others: [] }

export interface Prop {
  readonly name: string
  readonly type: PropType
  readonly required: boolean
  /** Where `{% props %}` has its name. */
  readonly at?: Position
  /** Its type as it is written, and the offset of that in the template. */
  readonly written?: { text: string, start: number } | undefined
  /** The expression for its default, and that expression as it is written. */
  readonly fallback?: { node: Node, text: string } | undefined
}

const NUMBER = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i

export function isTypeName (name: string): name is TypeName {
  return Object.hasOwn(TESTS, name)
}

export function describeType ({ names, literals, others }: PropType): string {
  const oneLine = others.map(text => text.replace(/\s*\n\s*/g, ' '))
  return [...names, ...oneLine, ...literals.map(literal => JSON.stringify(literal))].join(' | ')
}

export function fits (type: PropType, value: unknown): boolean {
  return type.others.length > 0 || fitsKnown(type, value)
}

/** Null fits every type: it is how a database says that there is no value. */
export function fitsKnown ({ names, literals }: PropType, value: unknown): boolean {
  if (value === undefined || value === null) return true

  for (const name of names) {
    if (TESTS[name](value)) return true
  }

  const plain = isSafe(value) ? value.toString() : value
  return literals.some(literal => literal === plain)
}

export function checked (tag: string, { name, type }: Prop, value: unknown): unknown {
  if (fits(type, value)) return value

  const cannotBeText = typeof value === 'string' && !type.names.includes('number') && type.literals.length === 0
  const hint = cannotBeText ? '; an expression goes in {{ }}' : ''
  const fix = `Give it a value of type ${describeType(type)}${hint}.`
  throw fault('FST_TH_WRONG_PROP', `The prop \`${name}\` of <${tag}> is ${show(value)}.`, fix)
}

/** The value of text that stands in a template: a number or a boolean where the prop says so. */
export function fromText (tag: string, prop: Prop, value: unknown): unknown {
  if (typeof value !== 'string') return checked(tag, prop, value)
  if (fitsKnown(prop.type, value)) return value

  const meant = meaningOf(value, prop.name)
  return checked(tag, prop, fitsKnown(prop.type, meant) ? meant : value)
}

/** `others` are the caller's attributes that fill no prop. */
export function missing (tag: string, prop: Prop, others: string[] = []): Error {
  const attribute = attributeName(prop)
  const slip = nearest(attribute, others)

  const problem = `<${tag}> needs the prop \`${prop.name}\`, and it is missing or undefined.`
  const fix = slip
    ? `Check the spelling of \`${slip}\`: did you mean \`${attribute}\`?`
    : `Give it ${attribute}="…", or make the prop optional: \`${prop.name}?\`.`
  return fault('FST_TH_MISSING_PROP', problem, fix)
}

/** `maxRows` is written `max-rows`. */
export function attributeName ({ name }: Prop): string {
  return name.replace(/(?<=[a-z\d])[A-Z]/g, letter => `-${letter}`).toLowerCase()
}

function meaningOf (text: string, name: string): string | number | boolean {
  if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text)

  const lower = text.toLowerCase()
  if (lower === 'false') return false
  // HTML writes a true attribute as `open`, `open=""` or `open="open"`.
  if (lower === 'true' || lower === '' || lower === name.toLowerCase()) return true
  return text
}
