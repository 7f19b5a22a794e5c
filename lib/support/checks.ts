// Small checks for options and arguments, which name the one that is wrong.
import { inspect } from 'node:util'
import { fault } from './errors.js'
import { didYouMean } from './suggest.js'

/** Throws `FST_TH_OPTION` unless `value` is right. `path` names it in the message. */
export type Check = (value: unknown, path: string) => void

const MAX_SHOWN = 80
const BRIEFLY = {
  depth: 0,
  breakLength: Infinity,
  maxArrayLength: 3,
  maxStringLength: 40
}

/** A value as a message shows it: on one line, and short. */
export function show (value: unknown): string {
  if (typeof value !== 'string') return inspect(value, BRIEFLY)

  const isLong = value.length > MAX_SHOWN
  return JSON.stringify(isLong ? `${value.slice(0, MAX_SHOWN)}…` : value)
}

export function isRecord (value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function isText (value: unknown): boolean {
  return typeof value === 'string' && value !== ''
}

function isCount (value: unknown): boolean {
  return typeof value === 'number' && Number.isSafeInteger(value) && value > 0
}

function wrongOption (path: string, value: unknown, expected: string): Error {
  const problem = `The option \`${path}\` is ${show(value)}.`
  return fault('FST_TH_OPTION', problem, `Make it ${expected}.`)
}

function unknownOption (path: string, key: string, known: string[]): Error {
  const fix = didYouMean(key, known, `Use one of: ${known.join(', ')}.`)
  return fault('FST_TH_OPTION', `There is no option \`${path}\`.`, fix)
}

/** A check from a test. `expected` completes the sentence "Make it …". */
export function rule (expected: string, test: (value: unknown) => boolean): Check {
  return (value, path) => {
    if (!test(value)) throw wrongOption(path, value, expected)
  }
}

export const anything: Check = () => {}
export const boolean = rule('true or false', value => typeof value === 'boolean')
export const callback = rule('a function', value => typeof value === 'function')
export const count = rule('a whole number above 0', isCount)
export const number = rule('a number', Number.isFinite)
export const object = rule('an object', isRecord)
export const text = rule('a string that is not empty', isText)
export const folder = rule('the path of a folder', value => value instanceof URL || isText(value))

export function matching (expected: string, pattern: RegExp): Check {
  return rule(expected, value => typeof value === 'string' && pattern.test(value))
}

export function oneOf (...allowed: string[]): Check {
  const expected = allowed.map(show).join(' or ')
  return rule(expected, value => typeof value === 'string' && allowed.includes(value))
}

export function listOf (check: Check): Check {
  return (value, path) => {
    if (!Array.isArray(value)) throw wrongOption(path, value, 'a list')

    for (const [index, element] of value.entries()) {
      check(element, `${path}[${index}]`)
    }
  }
}

export function recordOf (check: Check): Check {
  return (value, path) => {
    if (!isRecord(value)) throw wrongOption(path, value, 'an object')

    for (const [key, element] of Object.entries(value)) {
      check(element, `${path}.${key}`)
    }
  }
}

/** An object with no keys but these. Each may be left out, unless it is `required`. */
export function shape (fields: Record<string, Check>, required: string[] = []): Check {
  return (value, path) => {
    if (!isRecord(value)) throw wrongOption(path || 'options', value, 'an object')

    const keys = new Set([...Object.keys(value), ...required])
    for (const key of keys) {
      const name = path === '' ? key : `${path}.${key}`
      const check = Object.hasOwn(fields, key) ? fields[key] : undefined
      if (check === undefined) throw unknownOption(name, key, Object.keys(fields))

      const isGiven = value[key] !== undefined
      if (isGiven || required.includes(key)) check(value[key], name)
    }
  }
}
