// What the server and the browser both know of a form. Nothing in this folder may import from outside it.
import type { DateParts } from './date-parts.js'
import type { Problem } from './messages.js'

/** What a user may do with a field. */
export type Access = 'edit' | 'read' | 'hide'

/** `json` is whatever has no fixed fields, such as a map or a tuple. It is edited as JSON text. */
export type Kind = 'string' | 'number' | 'integer' | 'boolean' | 'object' | 'array' | 'json'

export type Scalar = string | number | boolean

export const COMPARISONS = ['above', 'atLeast', 'below', 'atMost', 'equals', 'differs'] as const
export type Comparison = typeof COMPARISONS[number]

export interface Choice {
  value: Scalar
  label: string
}

/** A regular expression that can travel as JSON. */
export interface Pattern {
  source: string
  flags: string
}

/** The schema's keywords that hold for a field whatever the other fields are. */
export interface Constraints {
  minLength?: number
  maxLength?: number
  pattern?: Pattern
  minimum?: number
  maximum?: number
  exclusiveMinimum?: number
  exclusiveMaximum?: number
  multipleOf?: number
  formatMinimum?: string
  formatMaximum?: string
  formatExclusiveMinimum?: string
  formatExclusiveMaximum?: string
  minItems?: number
  maxItems?: number
  uniqueItems?: boolean
  /** A checkbox that must be ticked. */
  accept?: boolean
}

/** A field that must be filled, the values that fields must have, or a function of the data. */
export type Condition = string | Record<string, unknown> | ((data: never) => unknown)

/** What a file field takes. */
export interface FileRules {
  /** In bytes. Default: the plugin's `limits.fileSize`. */
  maxSize?: number
  /** Types and endings, such as `['image/png', 'image/*', '.csv']`. */
  accept?: readonly string[]
}

/** What a schema library wants in place of the value that JSON has. `minutes` is a time with no seconds. */
export type InputType = 'date' | 'bigint' | 'minutes'

/** How one branch of a union reads a field to which other branches give another type. */
export interface Variant {
  /** The values of the tag that pick it. With none, it is the `else`. */
  when?: unknown[]
  kind: Kind
  format: string | undefined
  inputType: InputType | undefined
}

export interface Field {
  /** Its name in its group. The form itself and a list's item have none. */
  key: string
  kind: Kind
  label: string
  format?: string
  required: boolean
  nullable: boolean
  /** The schema contains itself here, so this field is among its own descendants. */
  recursive?: boolean
  choices?: Choice[]
  constraints: Constraints
  file?: FileRules
  /** The schema drops the spaces around the text before it checks it. */
  trims?: boolean
  /** Only the schema's own code can judge it, or word what is wrong. */
  serverOnly?: boolean
  /** For a union: the key of the field that picks the branch. */
  tag?: string
  variants?: Variant[]
  requiredIf?: Condition
  onlyIf?: Condition
  compare?: Partial<Record<Comparison, string>>
  fields: this[]
  item?: this
}

/** One place in a filled form: `links[1].url`, where the field is that of every `links[].url`. */
export interface Entry<F extends Field = Field> {
  readonly field: F
  readonly parent: Entry<F> | undefined
  readonly name: string
  /** The name that it was posted under, before the rows were numbered anew. */
  readonly source: string
  /** The fields of a group, or the rows of a list. */
  readonly children: Array<Entry<F>>
  readonly problems: Problem[]
  value: unknown
  typed?: string
  /** What was typed, for a date in three boxes. */
  parts?: DateParts
  /** What its page knew and no control could hold; see carried.ts. */
  carried?: string
  /** For a union: the value of its tag. */
  picked?: unknown
  variant?: Variant
  /** Its `onlyIf`, or that of a group around it, does not hold. */
  skipped?: boolean
  /** Something was entered in it, right or wrong. */
  filled: boolean
  /** What was entered could not be read, so it has no value and gets no further checks. */
  unreadable?: boolean
  /** The user may not edit it. Its value is the app's own if `stored`, and else only fit to be shown. */
  locked?: 'stored' | 'echoed'
}

/** How the user writes numbers and dates. What the locale would tell is missing when there is none. */
export interface Conventions {
  decimal?: string
  group?: string
  dateOrder?: 'dmy' | 'mdy'
  /** The spellings of each month's name. */
  months?: string[][]
  timeZone: string
}

export interface Limits {
  fields: number
  rows: number
  depth: number
}

export function newEntry<F extends Field> (
  field: F,
  parent: Entry<F> | undefined,
  name: string,
  source = name
): Entry<F> {
  // With every member from the start, all entries have one shape, which keeps the code that reads them fast.
  return {
    field,
    parent,
    name,
    source,
    children: [],
    problems: [],
    value: undefined,
    typed: undefined,
    parts: undefined,
    carried: undefined,
    picked: undefined,
    variant: undefined,
    skipped: undefined,
    filled: false,
    unreadable: undefined,
    locked: undefined
  }
}

/** Visits an entry and all below it, in the order of the form. */
export function eachEntry<F extends Field> (entry: Entry<F>, visit: (entry: Entry<F>) => void): void {
  visit(entry)
  for (const child of entry.children) eachEntry(child, visit)
}

/** Whether it is neither checked nor in the data. */
export function isExempt ({ locked, skipped }: Entry): boolean {
  return locked !== undefined || skipped === true
}

/** False inside an optional group that was left out, where nothing is required. */
export function isInUse ({ parent }: Entry): boolean {
  return parent === undefined || (parent.value !== undefined && parent.value !== null && isInUse(parent))
}

export function childOf<F extends Field> (entry: Entry<F>, key: string): Entry<F> | undefined {
  if (entry.field.kind === 'array') return /^\d+$/.test(key) ? entry.children[Number(key)] : undefined
  return entry.children.find(child => child.field.key === key)
}

/** A boolean that is ticked or not. One that may be null, or is a row, needs a third state and so has choices. */
export function isCheckbox (field: Field): boolean {
  return field.kind === 'boolean' && field.choices === undefined
}
