// An Ajv of our own, with the keywords whose code the browser shares, and with TypeBox's `Refine`.
import { _, Ajv2019, Name, str, type ErrorObject, type Format } from 'ajv/dist/2019.js'
import { Ajv2020 } from 'ajv/dist/2020.js'
import { TEMPORAL } from '../shared/dates.js'
import { isUnique, isWithin, TEMPORAL_BOUNDS, type TemporalBound } from '../shared/keywords.js'
import { isMultiple } from '../shared/numbers.js'
import { FORMATS } from './formats.js'
import { patternOf, type Schema } from './keywords.js'

/** The keyword under which a rewritten schema has its refinements. */
export const REFINE = 'thRefine'

export interface Refinement {
  check (value: unknown): boolean
  error (value: unknown): string
}

/** Gives whether the value at `path` passes. `errors` are those that Ajv has found so far. */
export type Refine = (refinements: Refinement[], value: unknown, path: string, errors: ErrorObject[] | null) => boolean

/** Formats also name templates, so an unknown one is no mistake. Keywords are still checked as they compile. */
const OPTIONS = {
  allErrors: true,
  verbose: true,
  ownProperties: true,
  strict: false,
  logger: false,
  meta: false,
  validateSchema: false
} as const

export function createAjv (hasPrefixItems: boolean, refine: Refine): Ajv2019 {
  const ajv = hasPrefixItems ? new Ajv2020(OPTIONS) : new Ajv2019(OPTIONS)
  for (const [name, format] of Object.entries(FORMATS)) ajv.addFormat(name, format as Format)

  replaceKeywords(ajv)
  ajv.addKeyword({
    keyword: REFINE,
    // After the other keywords, since a refinement counts on them.
    post: true,
    code (context) {
      const check = context.gen.scopeValue('keyword', { ref: refine.bind(undefined, context.schema) })
      const path = str`${new Name('instancePath')}${context.it.errorPath}`
      context.pass(_`${check}(${context.data}, ${path}, vErrors)`)
    }
  })
  return ajv
}

function replaceKeywords (ajv: Ajv2019): void {
  function replace<Value, Data> (
    keyword: string,
    type: 'string' | 'number' | 'array',
    compile: (value: Value, parent: Schema) => (data: Data) => boolean
  ): void {
    ajv.removeKeyword(keyword).addKeyword({ keyword, type, errors: false, compile })
  }

  replace('multipleOf', 'number', (step: number) => {
    if (!Number.isFinite(step) || step <= 0) throw new Error('multipleOf must be a number above 0')
    return (value: number) => isMultiple(value, step)
  })

  replace('uniqueItems', 'array', (wanted: boolean) => (items: unknown[]) => !wanted || isUnique(items))

  replace('pattern', 'string', (pattern: unknown) => {
    const { source, flags } = patternOf(pattern)
    const expression = new RegExp(source, flags)
    return (text: string) => expression.test(text)
  })

  for (const keyword of Object.keys(TEMPORAL_BOUNDS) as TemporalBound[]) {
    replace(keyword, 'string', (limit: string, parent) => {
      const format = String(parent.format)
      if (!TEMPORAL.has(format)) throw new Error(`${keyword} needs the format of a date or a time beside it`)
      return (text: string) => isWithin(keyword, text, limit, format)
    })
  }
}
