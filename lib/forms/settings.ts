// The plugin's options, checked, and what they come to for one request.
import { types } from 'node:util'
import type { FastifyRequest } from 'fastify'
import { FifoMap } from 'toad-cache'
import { toAttributes, type Attributes } from '../html/attributes.js'
import { boolean, count, isRecord, object, rule, shape, text } from '../support/checks.js'
import { getOrMake } from '../support/maps.js'
import { checkMessages } from './messages.js'
import type { Conventions, Limits } from './shared/field.js'
import type { FormsOptions } from './types.js'

export interface Settings extends Pick<FormsOptions, 'messages' | 'translate' | 'locale' | 'timeZone'> {
  formAttributes: Attributes
  csrf: false | (Exclude<FormsOptions['csrf'], boolean | undefined> & { field: string })
  limits: Limits
}

export interface Region extends Conventions {
  locale?: string
}

/** The answer of an async function would be a promise, which is not waited for, and whose rejection would end the process. */
export function isPlainFunction (value: unknown): boolean {
  return typeof value === 'function' && !types.isAsyncFunction(value)
}

const PLAIN = 'a function that is not async'
const plainFunction = rule(PLAIN, isPlainFunction)
const csrfShape = shape({ field: text, token: plainFunction })

const checkOptions = shape({
  messages: checkMessages,
  translate: plainFunction,
  locale: rule(`a language tag such as "en-GB", or ${PLAIN}`, value => isPlainFunction(value) || conventionsOf(value).locale !== undefined),
  timeZone: rule(`a time zone such as "Europe/Paris", or ${PLAIN}`, value => isPlainFunction(value) || zoneOf(value) !== undefined),
  formAttributes: object,
  csrf: (value, path) => (isRecord(value) ? csrfShape : boolean)(value, path),
  limits: shape({ fields: count, rows: count, depth: count })
})

export function settingsFrom (given: FormsOptions): Settings {
  // Fastify hands its own options of `register` on to the plugin.
  const { prefix, logLevel, logSerializers, ...options } = given as FormsOptions & Record<string, unknown>
  checkOptions(options, '')
  const { csrf, limits } = options
  const custom = typeof csrf === 'object' ? csrf : {}
  return {
    ...options,
    formAttributes: toAttributes(options.formAttributes),
    csrf: csrf !== false && { ...custom, field: custom.field ?? '_csrf' },
    limits: { fields: limits?.fields ?? 5000, rows: limits?.rows ?? 1000, depth: limits?.depth ?? 8 }
  }
}

/** A function may pass on what a header or a cookie says, so a locale or a zone that nobody knows counts as none. */
export function regionOf ({ locale, timeZone }: Settings, request: FastifyRequest | undefined): Region {
  const ask = (option: Settings['locale']): unknown => typeof option === 'function' ? request && option(request) : option
  return { ...conventionsOf(ask(locale)), timeZone: zoneOf(ask(timeZone)) ?? 'UTC' }
}

const locales = new FifoMap<Omit<Region, 'timeZone'>>(500)
/** Null for a name that is no time zone. */
const zones = new FifoMap<string | null>(500)

function conventionsOf (tag: unknown): Omit<Region, 'timeZone'> {
  if (typeof tag !== 'string') return {}
  return getOrMake(locales, tag, () => unlessUnknown(() => lookUp(tag)) ?? {})
}

function lookUp (tag: string): Omit<Region, 'timeZone'> | undefined {
  const [locale] = Intl.NumberFormat.supportedLocalesOf(tag)
  if (locale === undefined) return undefined
  const marks = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1234567.5)
  const mark = (type: string): string | undefined => marks.find(part => part.type === type)?.value
  const order = new Intl.DateTimeFormat(locale, { calendar: 'gregory' }).formatToParts(0)
    .filter(({ type }) => type === 'day' || type === 'month' || type === 'year').map(({ type }) => type[0]).join('')
  return { locale, decimal: mark('decimal'), group: mark('group'), dateOrder: order === 'dmy' || order === 'mdy' ? order : undefined }
}

function zoneOf (timeZone: unknown): string | undefined {
  if (typeof timeZone !== 'string') return undefined
  const resolve = (): string => new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone
  return getOrMake(zones, timeZone, () => unlessUnknown(resolve) ?? null) ?? undefined
}

/** Intl throws for a name that it cannot read. */
function unlessUnknown<T> (read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
