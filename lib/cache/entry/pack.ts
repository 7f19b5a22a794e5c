// Plain data as text, for a key or for stored props. Values that a template can tell apart get different texts.
import { attribute, type Attribute } from '../../html/attribute.js'
import { Attributes } from '../../html/attributes.js'
import { Json } from '../../html/json.js'
import { Html, isSafe } from '../../html/markup.js'
import type { TextChange } from '../../template/render/rendered.js'

/** What JSON has no word for is an object with this one key. */
const SPECIAL = '~'
const MAX_DEPTH = 100

type Special = readonly [kind: keyof typeof RESTORE, content: never]

/** Thrown for a value that is no plain data. The caller knows what to call it. */
export class NotPlain extends Error {
  constructor (readonly value: unknown) {
    super('not plain data')
  }
}

const RESTORE = {
  undefined: () => undefined,
  number: (text: string) => Number(text),
  bigint: (text: string) => BigInt(text),
  date: (time: number | null) => new Date(time ?? NaN),
  html: (text: string) => new Html(text),
  json: (text: string) => new Json(text),
  dict: (entries: Array<[string, unknown]>) => Object.fromEntries(entries),
  attrs: (list: Array<[string, unknown, Attribute['written']]>) => {
    return new Attributes(list.map(([name, value, written]) => ({ ...attribute(name, value), written })))
  }
}

export function pack (value: unknown): string {
  return JSON.stringify(asJson(value, 0))
}

/** A new copy of what was packed. `change` is given each text in it. */
export function unpack (text: string, change?: TextChange): unknown {
  const value: unknown = JSON.parse(text)
  return change === undefined && !text.includes(`"${SPECIAL}"`) ? value : fromJson(value, change)
}

/** The value itself, where that is JSON already. */
function asJson (value: unknown, depth: number): unknown {
  switch (typeof value) {
    case 'string':
    case 'boolean': return value
    case 'number': return numberAsJson(value)
    case 'undefined': return special('undefined', null)
    case 'bigint': return special('bigint', String(value))
    case 'object': return value === null ? null : objectAsJson(value, depth + 1)
    default: throw new NotPlain(value)
  }
}

function numberAsJson (value: number): unknown {
  if (Object.is(value, -0)) return special('number', '-0')
  return Number.isFinite(value) ? value : special('number', String(value))
}

function objectAsJson (value: object, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new NotPlain(value)

  if (Array.isArray(value)) return listAsJson(value, depth)
  if (isDict(value)) return dictAsJson(value, depth)
  if (value instanceof Date) return special('date', value.getTime())

  if (value instanceof Attributes) {
    const list = Attributes.list(value).map(each => [each.name, each.value, each.written])
    return special('attrs', asJson(list, depth))
  }
  if (isSafe(value)) return special(value instanceof Json ? 'json' : 'html', value.toString())
  throw new NotPlain(value)
}

function listAsJson (list: unknown[], depth: number): unknown[] {
  let result = list

  for (let index = 0; index < list.length; index++) {
    const json = asJson(list[index], depth)
    if (json === list[index]) continue

    if (result === list) result = [...list]
    result[index] = json
  }
  return result
}

function dictAsJson (dict: Record<string, unknown>, depth: number): unknown {
  if (SPECIAL in dict) return special('dict', asJson(Object.entries(dict), depth))
  let result = dict

  for (const key in dict) {
    const value = dict[key]
    const json = asJson(value, depth)
    if (json === value) continue

    if (result === dict) result = { ...dict }
    result[key] = json
  }
  return result
}

/** Fastify's `query` and `params` inherit from an empty object that has no prototype. */
function isDict (value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value) as object | null
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}

function special (kind: keyof typeof RESTORE, content: unknown): object {
  return { [SPECIAL]: [kind, content] }
}

function fromJson (json: unknown, change: TextChange | undefined): unknown {
  if (typeof json === 'string') return change === undefined ? json : change(json)
  if (typeof json !== 'object' || json === null) return json
  if (Array.isArray(json)) return json.map(each => fromJson(each, change))

  if (SPECIAL in json) {
    const [kind, content] = json[SPECIAL] as Special
    return RESTORE[kind](fromJson(content, change) as never)
  }
  return Object.fromEntries(Object.entries(json).map(([key, each]) => [change?.(key) ?? key, fromJson(each, change)]))
}
