// Checks the options of `defineForm`, and gives each field its own.
import {
  boolean, callback, count, isRecord, listOf, matching, oneOf, recordOf, rule, shape, text
} from '../support/checks.js'
import { didYouMean } from '../support/suggest.js'
import { ACCESS } from './answers.js'
import { checkMessages } from './messages.js'
import { childrenOf, YES_OR_NO, type ModelField } from './model.js'
import { readOptions } from './options.js'
import { wrongDefinition } from './schema/keywords.js'
import { checkClientChecks, isPlainFunction } from './settings.js'
import { TEMPORAL } from './shared/dates.js'
import { COMPARISONS, type Condition } from './shared/field.js'
import { splitName } from './shared/names.js'
import type { FieldOptions } from './types.js'

const condition = rule('the name of a field, values by name, or a function that is not async', value => {
  return typeof value === 'string' || isRecord(value) || isPlainFunction(value)
})
const fileType = matching('a type such as "image/png" or "image/*", or an ending such as ".csv"', /^[\w-]*[./]\S+$/)

const checkFieldOptions = shape({
  requiredIf: condition,
  onlyIf: condition,
  compare: shape(Object.fromEntries(COMPARISONS.map(name => [name, text]))),
  access: rule('"edit", "read", "hide" or a function', value => {
    return typeof value === 'function' || ACCESS.some(access => access === value)
  }),
  options: rule('a list, a dict of labels by value, or a function', value => {
    return typeof value === 'function' || Array.isArray(value) || isRecord(value)
  }),
  file: shape({ maxSize: count, accept: listOf(fileType) }),
  template: text,
  messages: checkMessages
})

export const checkFormOptions = shape({
  fields: recordOf(checkFieldOptions),
  validate: callback,
  load: callback,
  messages: checkMessages,
  method: oneOf('get', 'post'),
  csrf: boolean,
  clientChecks: checkClientChecks
})

/** The first of `fields` is the form itself. */
export function applyFieldOptions (fields: ModelField[], byPath: Record<string, FieldOptions>): void {
  const paths = new Map(fields.slice(1).map(field => [field.path, field]))

  for (const [path, options] of Object.entries(byPath)) {
    const field = paths.get(path)
    if (field === undefined) {
      const fix = didYouMean(path, paths.keys(), `Use one of: ${[...paths.keys()].join(', ')}.`)
      throw wrongDefinition(`\`fields\` has "${path}", which the schema has not.`, fix)
    }

    apply(field, options)
    linkRules(field, fields)
  }
}

/** With no `load`, a post has no value for a field that the user cannot edit, and would skip what depends on it. */
export function refuseBlindConditions (fields: ModelField[]): void {
  const isInside = (inner: ModelField, { path }: ModelField): boolean => `${inner.path}.`.startsWith(`${path}.`)
  const locked = fields.filter(({ schema, access = 'edit' }) => schema.readOnly === true || access !== 'edit')

  for (const field of fields) {
    for (const name of namesIn(field.onlyIf)) {
      const other = near(field, name, fields)
      if (!locked.some(each => isInside(other, each) && !isInside(field, each))) continue

      const problem = `The \`onlyIf\` of "${field.path}" names "${name}", which is not posted if it cannot be edited.`
      throw wrongDefinition(problem, 'Give the form a `load`, which brings the saved value.')
    }
  }
}

function apply (field: ModelField, { file, options, messages, ...others }: FieldOptions): void {
  Object.assign(field, others)
  // The schema's own words come from its `validate` too, so they must win in the browser as well.
  field.messages = { ...messages, ...field.messages }

  // What is said of a list holds for each value in it.
  const single = field.item ?? field
  if (single !== field && (file !== undefined || single.file !== undefined || options !== undefined)) {
    single.messages = { ...messages, ...single.messages }
  }

  if (file !== undefined) {
    if (single.kind !== 'string') throw unfit(field, 'file', 'Make it a string, or a list of strings.')
    single.file = { ...single.file, ...file }
  }

  if (options !== undefined) {
    if (sortOf(single) === undefined) throw unfit(field, 'options', 'Give them to a single value, or a list of those.')
    if (typeof options !== 'function') readOptions(options, field.path)
    if (single.kind === 'boolean') single.choices ??= YES_OR_NO
    single.options = options
  }

  if (field.onlyIf !== undefined && field.key === '') throw unfit(field, 'onlyIf', 'Give it to the list.')
  if (field.template === 'date-parts' && field.format !== 'date') {
    throw unfit(field, 'template: "date-parts"', 'Make it a string with `format: "date"`.')
  }
}

function unfit ({ path }: ModelField, option: string, fix: string): Error {
  return wrongDefinition(`"${path}" cannot have \`${option}\`.`, fix)
}

function linkRules (field: ModelField, fields: ModelField[]): void {
  const conditions = [...namesIn(field.requiredIf), ...namesIn(field.onlyIf)]
  field.dependsOn = conditions.map(name => near(field, name, fields))

  for (const name of Object.values(field.compare ?? {}).filter(each => each !== undefined)) {
    const other = near(field, name, fields)
    field.dependsOn.push(other)
    if (sortOf(field) !== undefined && sortOf(field) === sortOf(other)) continue

    throw wrongDefinition(
      `"${field.path}" cannot be compared with "${name}".`,
      'Compare two numbers, two dates, two times or two strings.'
    )
  }
}

function namesIn (given: Condition | undefined): string[] {
  if (typeof given === 'string') return [given]
  return isRecord(given) ? Object.keys(given) : []
}

/** The field that a rule names: in the same group or row, else further out. */
function near (field: ModelField, name: string, fields: ModelField[]): ModelField {
  const parentOf = (child: ModelField): ModelField | undefined => fields.find(each => childrenOf(each).includes(child))
  const known: string[] = []

  for (let group = parentOf(field); group !== undefined; group = parentOf(group)) {
    let found: ModelField | undefined = group
    for (const key of splitName(name)) found = found?.fields.find(each => each.key === key)
    if (found !== undefined && found !== group) return found

    known.push(...group.fields.map(({ key }) => key))
    if (group === fields[0]) break
  }

  const fix = didYouMean(name, known, `Use one of: ${known.join(', ')}.`)
  throw wrongDefinition(`A rule of "${field.path}" names "${name}", which the schema has not.`, fix)
}

/** Values of one sort can be compared. */
function sortOf ({ kind, format }: ModelField): string | undefined {
  if (kind === 'object' || kind === 'array' || kind === 'json') return undefined
  return kind === 'integer' ? 'number' : TEMPORAL.get(format) ?? kind
}
