// Builds URLs that the router reads back to the same params.
import { show } from '../support/checks.js'
import type { Pattern, Segment } from './pattern.js'
import type { RouteParams } from './types.js'

/** Why no URL can be built. It is not thrown, since menus meet it all the time. */
export class Unfit {
  constructor (readonly names: readonly string[], readonly problem: string, readonly fix: string) {}
}

/** Browsers resolve these segments away, encoded or not. */
const DOTS = /(^|\/)\.\.?(\/|$)/

export function isAbsent (value: unknown): boolean {
  return value === undefined || value === null || value === ''
}

/** `maxLength` is the router's `maxParamLength`. */
export function buildPath (pattern: Pattern, params: RouteParams, maxLength: number): string | Unfit {
  if (pattern.optional?.names.every(name => isAbsent(params[name]))) return buildPath(pattern.optional.without, params, maxLength)
  let path = ''
  for (const part of pattern.parts) {
    const text = typeof part === 'string' ? part : buildSegment(part, params, maxLength, path)
    if (typeof text !== 'string') return text
    path += text
  }
  if (!pattern.wildcard) return path
  const rest = buildWildcard(params['*'], path)
  return typeof rest === 'string' ? path + rest : rest
}

/** The query, with its `?`, for the params that are not in `taken`. A list repeats its name. */
export function buildQuery (params: RouteParams, taken: readonly string[]): string | Unfit {
  let query = ''
  for (const [name, value] of Object.entries(params)) {
    if (taken.includes(name)) continue
    for (const item of Array.isArray(value) ? value : [value]) {
      if (item === undefined || item === null) continue
      const text = toText(item)
      if (text === undefined || toText(name) === undefined) return unprintable(name, item)
      query += `${query === '' ? '?' : '&'}${encodeURIComponent(name)}=${encodeURIComponent(text)}`
    }
  }
  return query
}

function buildSegment (segment: Segment, params: RouteParams, maxLength: number, before: string): string | Unfit {
  const values: string[] = []
  let decoded = ''
  for (const { name, suffix } of segment.params) {
    const value = params[name]
    const text = isAbsent(value) ? '' : toText(value)
    if (text === undefined) return unprintable(name, value)
    // An empty first segment would make "//host" of the link.
    if (text === '') return missing(name)
    if (text.length > maxLength) {
      return new Unfit([name], `\`${name}\` has ${text.length} characters, and the router takes ${maxLength}.`, 'Shorten it, or raise Fastify\'s `maxParamLength`.')
    }
    values.push(text)
    decoded += text + suffix
  }
  const match = segment.regex?.exec(decoded)
  const encoded = encodeURIComponent(decoded)
  if ((match === undefined || values.every((value, index) => match?.[index + 1] === value)) && !makesDots(before, encoded)) return encoded
  const names = segment.params.map(({ name }) => name)
  return unreadable(names, values)
}

function buildWildcard (value: unknown, before: string): string | Unfit {
  if (value === undefined || value === null) return missing('*')
  const text = toText(value)
  if (text === undefined) return unprintable('*', value)
  const whole = encodeURIComponent(text)
  const split = whole.replaceAll('%2F', '/')
  // Slashes stay encoded where a browser or proxy would tidy them away. The router decodes both forms alike.
  if (!split.startsWith('/') && !split.includes('//') && !makesDots(before, split)) return split
  return makesDots(before, whole) ? unreadable(['*'], [text]) : whole
}

function makesDots (before: string, text: string): boolean {
  return text.includes('.') && DOTS.test(before.slice(before.lastIndexOf('/') + 1) + text)
}

/** Undefined for a value that has no text of its own, or one that UTF-8 cannot hold. */
export function toText (value: unknown): string | undefined {
  if (typeof value === 'string') return /\p{Surrogate}/u.test(value) ? undefined : value
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : undefined
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString()
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined
  // The ids of database drivers print themselves.
  return typeof value.toString === 'function' && value.toString !== Object.prototype.toString ? toText(String(value)) : undefined
}

function missing (name: string): Unfit {
  return new Unfit([name], `the param \`${name}\` is missing.`, 'Give it a value that is not empty.')
}

function unprintable (name: string, value: unknown): Unfit {
  return new Unfit([name], `\`${name}\` is ${show(value)}.`, 'Give well-formed text, a number, a boolean or a date.')
}

function unreadable (names: string[], values: string[]): Unfit {
  const given = names.map((name, index) => `\`${name}\` as ${show(values[index])}`).join(' and ')
  return new Unfit(names, `the route would not read back ${given}.`, 'Give values that fit its pattern, other than "." and "..".')
}
