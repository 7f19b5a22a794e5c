// The values that Nunjucks and our own plugins give to templates. `satisfies` keeps each in step with its type.
import type { FieldView } from '../../../forms/tags/view.js'
import type { Crumb, MenuItem } from '../../../navigation/types.js'
import type { Loop } from '../../../template/render/loops.js'
import {
  BOOLEAN, functionOf, listOf, MARKUP, NOTHING, NUMBER, objectOf, STRING, TEXT, tupleOf, union, UNKNOWN, type Value
} from './value.js'

type Members<Type> = Record<keyof Type, Value>

const maybe = (value: Value): Value => union([value, NOTHING])

const LOOP_MEMBERS = {
  index: NUMBER,
  index0: NUMBER,
  revindex: NUMBER,
  revindex0: NUMBER,
  first: BOOLEAN,
  last: BOOLEAN,
  length: NUMBER
} satisfies Members<Loop>

export const LOOP = objectOf('Loop', () => LOOP_MEMBERS)

export const ATTRS: Value = objectOf('Attributes', () => ({
  get: functionOf(UNKNOWN),
  has: functionOf(BOOLEAN),
  merge: functionOf(ATTRS),
  only: functionOf(ATTRS),
  without: functionOf(ATTRS),
  length: NUMBER
}), { item: () => tupleOf([TEXT, UNKNOWN]), isPrintable: () => true })

export const GLOBALS: Record<string, Value> = {
  range: functionOf(listOf(NUMBER)),
  cycler: functionOf(UNKNOWN),
  joiner: functionOf(functionOf(TEXT)),
  isFragment: BOOLEAN
}

/** Those of the optional plugins too, since only the app knows which it has. */
export const FUNCTIONS: Record<string, Value> = {
  asset: functionOf(TEXT),
  csrfToken: functionOf(TEXT),
  currentRoute: functionOf(TEXT),
  currentUrl: functionOf(TEXT),
  inject: functionOf(UNKNOWN),
  url: functionOf(TEXT)
}

const CRUMB_MEMBERS = {
  id: TEXT,
  title: STRING,
  url: maybe(TEXT),
  current: BOOLEAN,
  data: UNKNOWN
} satisfies Members<Crumb>

export const CRUMB = objectOf('Crumb', () => CRUMB_MEMBERS)

export const MENU_ITEM: Value = objectOf('MenuItem', () => ({
  ...CRUMB_MEMBERS,
  active: BOOLEAN,
  ariaCurrent: maybe(TEXT),
  children: listOf(MENU_ITEM)
} satisfies Members<MenuItem>))

export const FIELD: Value = objectOf('Field', () => ({
  name: TEXT,
  id: TEXT,
  type: TEXT,
  schema: UNKNOWN,
  template: maybe(TEXT),
  label: UNKNOWN,
  description: maybe(STRING),
  hintId: maybe(TEXT),
  describedBy: maybe(TEXT),
  errors: listOf(STRING),
  required: BOOLEAN,
  readOnly: BOOLEAN,
  applies: BOOLEAN,
  value: UNKNOWN,
  typed: STRING,
  text: STRING,
  href: maybe(STRING),
  options: listOf(UNKNOWN),
  optionsHidden: MARKUP,
  input: UNKNOWN,
  parts: listOf(UNKNOWN),
  fields: listOf(FIELD),
  rows: listOf(FIELD),
  spareRows: listOf(FIELD),
  newRow: maybe(FIELD),
  number: maybe(NUMBER),
  keep: maybe(MARKUP),
  reveals: functionOf(listOf(FIELD)),
  say: functionOf(TEXT)
} satisfies Members<FieldView>))
