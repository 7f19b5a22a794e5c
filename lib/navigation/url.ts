// Builds URLs that the router reads back to the same params.
import { show } from '../support/checks.js'
import type { Pattern, Segment } from './pattern.js'
import type { RouteParams } from './types.js'

/** Why no URL can be built. It is not thrown, since menus meet it all the time. */
export class Unfit {
  constructor (
    /** `value` is what one stored record may bring, such as `..`. `code` is a mistake, such as a forgotten param. */
    readonly cause: 'value' | 'code',
    readonly names: readonly string[],
    readonly problem: string,
    readonly fix: string
  ) {}
}

/** Gives the text to print in place of an unfit piece of a URL, or gives the `Unfit` back to end with it. */
export type OnUnfit = (unfit: Unfit) => string | Unfit

const giveUp: OnUnfit = unfit => unfit

/** Browsers resolve these segments away, encoded or not. */
const DOTS = /(^|\/)\.\.?(\/|$)/

export function isAbsent (value: unknown): boolean {
  return value === undefined || value === null || value === ''
}

/** `maxLength` is the router's `maxParamLength`. */
export function buildPath (pattern: Pattern, params: RouteParams, maxLength: number, onUnfit = giveUp): string | Unfit {
  if (pattern.optional?.names.every(name => isAbsent(params[name]))) {
    return buildPath(pattern.optional.without, params, maxLength, onUnfit)
  }

  let path = ''
  for (const part of pattern.parts) {
    const text = typeof part === 'string' ? part : recover(buildSegment(part, params, maxLength, path), onUnfit)
    if (text instanceof Unfit) return text
    path += text
  }
  if (!pattern.wildcard) return path

  const rest = recover(buildWildcard(params['*'], path), onUnfit)
  return rest instanceof Unfit ? rest : path + rest
}

/** The query, without its `?`, for the params that are not in `taken`. A list repeats its name. */
export function buildQuery (params: RouteParams, taken: readonly string[], onUnfit = giveUp): string | Unfit {
  const pairs: string[] = []
  for (const [name, value] of Object.entries(params)) {
    if (taken.includes(name)) continue

    for (const item of Array.isArray(value) ? value : [value]) {
      if (item === undefined || item === null) continue

      const text = toText(item)
      const encoded = text === undefined ? onUnfit(unprintable(name, item)) : encodeURIComponent(text)
      if (encoded instanceof Unfit) return encoded
      pairs.push(`${encodeURIComponent(wellFormed(name))}=${encoded}`)
    }
  }
  return pairs.join('&')
}

function recover (piece: string | Unfit, onUnfit: OnUnfit): string | Unfit {
  return piece instanceof Unfit ? onUnfit(piece) : piece
}

function buildSegment (segment: Segment, params: RouteParams, maxLength: number, before: string): string | Unfit {
  const values: string[] = []
  let decoded = ''
  for (const { name, suffix } of segment.params) {
    const value = params[name]
    const text = isAbsent(value) ? '' : toText(value)
    if (text === undefined) return unprintable(name, value)
    // An empty first segment would make "//host" of the link.
    if (text === '') return missing(name, value)
    if (text.length > maxLength) return tooLong(name, text, maxLength)
    values.push(text)
    decoded += text + suffix
  }

  const match = segment.regex?.exec(decoded)
  const readsBack = match === undefined || values.every((value, index) => match?.[index + 1] === value)
  const encoded = encodeURIComponent(decoded)
  if (readsBack && !makesDots(before, encoded)) return encoded
  return unreadable(segment.params.map(({ name }) => name), values)
}

function buildWildcard (value: unknown, before: string): string | Unfit {
  if (value === undefined || value === null) return missing('*', value)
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

/** Undefined for a value that has no text of its own. */
export function toText (value: unknown): string | undefined {
  if (typeof value === 'string') return wellFormed(value)
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : undefined
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString()
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined

  // The ids of database drivers print themselves.
  const printsItself = typeof value.toString === 'function' && value.toString !== Object.prototype.toString
  return printsItself ? wellFormed(String(value)) : undefined
}

/** UTF-8 cannot hold half of a surrogate pair, which is what cutting text may leave of an emoji. */
function wellFormed (text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\uFFFD')
}

function missing (name: string, value: unknown): Unfit {
  const cause = value === undefined ? 'code' : 'value'
  return new Unfit(cause, [name], `the param \`${name}\` is missing.`, 'Give it a value that is not empty.')
}

function unprintable (name: string, value: unknown): Unfit {
  const cause = typeof value === 'number' || value instanceof Date ? 'value' : 'code'
  return new Unfit(cause, [name], `\`${name}\` is ${show(value)}.`, 'Give text, a number, a boolean or a date.')
}

function tooLong (name: string, text: string, maxLength: number): Unfit {
  const problem = `\`${name}\` has ${text.length} characters, and the router takes ${maxLength}.`
  return new Unfit('value', [name], problem, 'Shorten it, or raise Fastify\'s `maxParamLength`.')
}

function unreadable (names: string[], values: string[]): Unfit {
  const given = names.map((name, index) => `\`${name}\` as ${show(values[index])}`).join(' and ')
  const fix = 'Give values that fit its pattern, other than "." and "..".'
  return new Unfit('value', names, `the route would not read back ${given}.`, fix)
}
