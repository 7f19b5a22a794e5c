// How the user of a request writes numbers and dates.
import type { FastifyRequest } from 'fastify'
import { FifoMap } from 'toad-cache'
import { getOrMake } from '../support/maps.js'
import type { Conventions } from './shared/field.js'
import type { FormsOptions } from './types.js'

export interface Region extends Conventions {
  locale?: string
}

type Local = Omit<Region, 'timeZone'>

const locales = new FifoMap<Local>(500)
/** Null for a name that is no time zone. */
const zones = new FifoMap<string | null>(500)

/** A function may pass on what a header or a cookie says, so a locale or a zone that nobody knows counts as none. */
export function regionOf (
  { locale, timeZone }: Pick<FormsOptions, 'locale' | 'timeZone'>,
  request: FastifyRequest | undefined
): Region {
  const ask = (option: typeof locale): unknown => typeof option === 'function' ? request && option(request) : option
  return { ...conventionsOf(ask(locale)), timeZone: zoneOf(ask(timeZone)) ?? 'UTC' }
}

export function conventionsOf (tag: unknown): Local {
  if (typeof tag !== 'string') return {}
  return getOrMake(locales, tag, () => unlessUnknown(() => lookUp(tag)) ?? {})
}

export function zoneOf (timeZone: unknown): string | undefined {
  if (typeof timeZone !== 'string') return undefined

  const resolve = (): string => new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone
  return getOrMake(zones, timeZone, () => unlessUnknown(resolve) ?? null) ?? undefined
}

function lookUp (tag: string): Local | undefined {
  const [locale] = Intl.NumberFormat.supportedLocalesOf(tag)
  if (locale === undefined) return undefined

  const marks = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1234567.5)
  return {
    locale,
    decimal: marks.find(({ type }) => type === 'decimal')?.value,
    group: marks.find(({ type }) => type === 'group')?.value,
    dateOrder: dateOrderOf(locale),
    months: monthsOf(locale)
  }
}

function dateOrderOf (locale: string): Local['dateOrder'] {
  const parts = new Intl.DateTimeFormat(locale, { calendar: 'gregory' }).formatToParts(0)
  const order = parts.filter(({ type }) => ['day', 'month', 'year'].includes(type)).map(({ type }) => type[0]).join('')
  return order === 'dmy' || order === 'mdy' ? order : undefined
}

/** In many languages a month's name changes beside a day. */
function monthsOf (locale: string): string[][] {
  const formats = [undefined, 'numeric' as const].map(day => {
    return new Intl.DateTimeFormat(locale, { calendar: 'gregory', timeZone: 'UTC', month: 'long', day })
  })

  return Array.from({ length: 12 }, (_, month) => {
    const parts = formats.flatMap(format => format.formatToParts(Date.UTC(2000, month, 15)))
    return [...new Set(parts.filter(({ type }) => type === 'month').map(({ value }) => value))]
  })
}

/** Intl throws for a name that it cannot read. */
function unlessUnknown<T> (read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
