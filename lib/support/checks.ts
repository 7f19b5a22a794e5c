// Small checks for options and arguments, which name the one that is wrong.
import { inspect } from 'node:util'
import { fault } from './errors.js'
import { didYouMean } from './suggest.js'

/** Throws `FST_TH_OPTION` unless `value` is right. `path` names it in the message. */
export type Check = (value: unknown, path: string) => void

/** A value as a message shows it: on one line, and short. */
export function show (value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value)
  return inspect(value, { depth: 0, breakLength: Infinity, maxArrayLength: 3, maxStringLength: 40 })
}

export function isRecord (value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function rule (expected: string, test: (value: unknown) => boolean): Check {
  return (value, path) => {
    if (!test(value)) throw fault('FST_TH_OPTION', `The option \`${path}\` is ${show(value)}.`, `Make it ${expected}.`)
  }
}

export const anything: Check = () => {}
export const boolean = rule('true or false', value => typeof value === 'boolean')
export const callback = rule('a function', value => typeof value === 'function')
export const count = rule('a whole number above 0', value => Number.isSafeInteger(value) && (value as number) > 0)
export const number = rule('a number', Number.isFinite)
export const object = rule('an object', isRecord)
export const text = rule('a string that is not empty', value => typeof value === 'string' && value !== '')
export const folder = rule('the path of a folder', value => value instanceof URL || (typeof value === 'string' && value !== ''))

export function oneOf (...allowed: string[]): Check {
  return rule(allowed.map(show).join(' or '), value => allowed.includes(value as string))
}

export function listOf (item: Check): Check {
  const list = rule('a list', Array.isArray)
  return (value, path) => {
    list(value, path)
    for (const [index, element] of (value as unknown[]).entries()) item(element, `${path}[${index}]`)
  }
}

export function recordOf (item: Check): Check {
  return (value, path) => {
    object(value, path)
    for (const [key, element] of Object.entries(value as object)) item(element, `${path}.${key}`)
  }
}

/** An object with no keys but these. Each may be left out, unless it is `required`. */
export function shape (fields: Record<string, Check>, required: string[] = []): Check {
  return (value, path) => {
    object(value, path || 'options')
    const given = value as Record<string, unknown>
    for (const key of new Set([...Object.keys(given), ...required])) {
      const name = path === '' ? key : `${path}.${key}`
      if (!Object.hasOwn(fields, key)) {
        const known = Object.keys(fields)
        throw fault('FST_TH_OPTION', `There is no option \`${name}\`.`, didYouMean(key, known, `Use one of: ${known.join(', ')}.`))
      }
      if (given[key] !== undefined || required.includes(key)) fields[key]!(given[key], name)
    }
  }
}
