// What a field's schemas say of its value: the kind, the choices and the constraints.
import { show } from '../../support/checks.js'
import type { Choice, Constraints, Kind, Scalar } from '../shared/field.js'
import { firstOf, keysOf, patternOf, textOf, valuesOf, wrongDefinition, type Schema } from './keywords.js'
import type { Parts } from './reader.js'

const BOUNDS = [
  'minLength', 'maxLength', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf',
  'minItems', 'maxItems', 'uniqueItems',
  'formatMinimum', 'formatMaximum', 'formatExclusiveMinimum', 'formatExclusiveMaximum'
]

export function kindOf (sure: Schema[], all: Schema[], choices: Choice[] | undefined): Kind {
  const stated = [typesIn(sure), typesIn(all)].find(found => found.length > 0)
  const types = new Set(stated ?? choices?.map(({ value }) => typeof value))
  if (types.has('number')) types.delete('integer')
  if (types.size > 1) return choices === undefined ? 'json' : 'string'

  const [type = impliedType(all)] = types
  if (type === 'object') return keysOf(all).length > 0 ? type : 'json'
  if (type === 'array') return isTuple(all) ? 'json' : type
  if (type === 'string' || type === 'number' || type === 'integer' || type === 'boolean') return type

  throw wrongDefinition(
    `The schema has the type ${show(type)}, which JSON has not.`,
    'Use a JSON type; for a date, a string with `format: "date"`.'
  )
}

function typesIn (schemas: Schema[]): unknown[] {
  return schemas.flatMap(({ type }) => type ?? []).filter(type => type !== 'null')
}

function impliedType (schemas: Schema[]): string {
  if (keysOf(schemas).length > 0) return 'object'
  return firstOf(schemas, 'items') === undefined ? 'string' : 'array'
}

function isTuple (schemas: Schema[]): boolean {
  return Array.isArray(firstOf(schemas, 'items')) || firstOf(schemas, 'prefixItems') !== undefined
}

export function choicesOf ({ sure, branches }: Pick<Parts, 'sure' | 'branches'>): Choice[] | undefined {
  const own = valuesOf(sure)
  if (own === undefined) return choicesOfUnion(branches.map(branch => ({ sure: branch, branches: [] })))

  const values = own.filter(value => value !== null && value !== '')
  if (values.some(value => typeof value === 'object')) return undefined
  return values.map(value => ({ value: value as Scalar, label: String(value) }))
}

/** The values of a union whose every branch lists its own. A branch with one value lends it its title. */
export function choicesOfUnion (branches: Array<Pick<Parts, 'sure' | 'branches'>>): Choice[] | undefined {
  const found = new Map<Scalar, Choice>()

  for (const branch of branches) {
    const choices = choicesOf(branch)
    if (choices === undefined) return undefined

    const title = choices.length === 1 ? textOf(branch.sure, 'title') : undefined
    for (const { value, label } of choices) {
      if (!found.has(value)) found.set(value, { value, label: title ?? label })
    }
  }
  return found.size === 0 ? undefined : [...found.values()]
}

export function constraintsOf (sure: Schema[]): Constraints {
  const bounds = BOUNDS.map(keyword => [keyword, firstOf(sure, keyword)]).filter(([, value]) => value !== undefined)
  const constraints: Constraints = Object.fromEntries(bounds)

  const pattern = firstOf(sure, 'pattern')
  if (pattern !== undefined) constraints.pattern = patternOf(pattern)
  return constraints
}
