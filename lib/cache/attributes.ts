// Reads the attributes of `<cache>`, and the tags that code gives.
import { Attributes } from '../html/attributes.js'
import { isSafe } from '../html/markup.js'
import { wrongValue } from '../html/read.js'
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { millisecondsOf } from '../support/time.js'
import type { Variables } from '../template/render/frame.js'
import { assignAttributes } from '../template/render/names.js'
import { NotPlain, pack } from './entry/pack.js'

export const OWN_ATTRIBUTES = ['ttl', 'stale', 'tags']
const DEFAULT_TTL = 5 * 60_000

export interface CacheAttributes {
  /** In milliseconds. */
  readonly ttl: number
  readonly stale: number
  readonly tags: readonly string[]
  /** The variables of the body, packed. */
  readonly variables: string
}

export function readAttributes (attrs: Attributes): CacheAttributes {
  const variables = assignAttributes({}, Attributes.list(attrs).filter(({ key }) => !OWN_ATTRIBUTES.includes(key)))

  return {
    ttl: readTime(attrs, 'ttl') ?? DEFAULT_TTL,
    stale: readTime(attrs, 'stale') ?? 0,
    tags: attrs.has('tags') ? readTags([attrs.get('tags')]) : [],
    variables: packVariables(variables)
  }
}

/** Each is a name, names with spaces or commas between, or a list of such. */
export function readTags (given: readonly unknown[]): string[] {
  return given.flat().flatMap(tag => {
    if (typeof tag === 'string' || typeof tag === 'number' || isSafe(tag)) return String(tag).match(/[^\s,]+/g) ?? []
    throw fault('FST_TH_ARGUMENT', `A tag of the cache is ${show(tag)}.`, 'Give a name such as "product:7".')
  })
}

/** `what` names the value, and starts a sentence. */
export function packOrRefuse (value: unknown, what: string): string {
  try {
    return pack(value)
  } catch (error) {
    if (!(error instanceof NotPlain)) throw error

    const problem = `${what} holds ${show(error.value)}, which is no plain data.`
    const fix = 'Give an id and load the rest inside, or give text, numbers, dates, and lists and dicts of those.'
    throw fault('FST_TH_CACHE_INPUT', problem, fix)
  }
}

function packVariables (variables: Variables): string {
  const fields = Object.entries(variables).map(([name, value]) => {
    return `[${JSON.stringify(name)},${packOrRefuse(value, `The attribute \`${name}\` of <cache>`)}]`
  })
  return `[${fields.join()}]`
}

function readTime (attrs: Attributes, name: string): number | undefined {
  const value = attrs.get(name)
  if (value === undefined || value === null) return undefined

  const milliseconds = millisecondsOf(value)
  if (milliseconds !== undefined) return milliseconds
  throw wrongValue(name, value, 'Give seconds, or a time such as "30s", "10m", "2h" or "1d".')
}
