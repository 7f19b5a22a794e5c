// Converts one posted value by its field.
import { parseTemporal, TEMPORAL } from './dates.js'
import type { Conventions, Field, Scalar } from './field.js'
import { Problem } from './messages.js'
import { parseNumber } from './numbers.js'

export const URI_FORMATS = ['uri', 'url', 'iri', 'uri-reference', 'iri-reference']
/** Formats in which a space at either end is a slip, mostly from pasting. Other text stays as it was typed. */
const TRIMMED = new Set(['email', 'idn-email', 'hostname', 'ipv4', 'ipv6', 'uuid', 'duration', 'tel', 'color', ...URI_FORMATS])
const TRUTHS = new Map([['on', true], ['true', true], ['1', true], ['off', false], ['false', false], ['0', false]])
const PLAIN = { decimal: '.' }

export function isBlank (value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
}

/** `posted` is not blank. It is text, unless the body was JSON. */
export function convert (field: Field, posted: unknown, conventions: Conventions, plain: boolean): Scalar | Problem {
  if (typeof posted !== 'string' && typeof posted !== 'number' && typeof posted !== 'boolean') return new Problem('invalid')
  const text = withLineFeeds(String(posted))
  if (field.choices === undefined) return convertText(field, text, conventions, plain || typeof posted === 'number')
  const choice = field.choices.find(({ value }) => value === posted) ?? field.choices.find(({ value }) => String(value) === text)
  if (choice !== undefined) return choice.value
  const read = convertText(field, text.trim(), conventions, typeof posted === 'number')
  return field.choices.some(({ value }) => value === read) ? read : new Problem('enum')
}

export function withLineFeeds (text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text
}

function convertText (field: Field, text: string, conventions: Conventions, plain: boolean): Scalar | Problem {
  const { kind, format = '', constraints: { maxLength } } = field
  if (kind === 'boolean') return TRUTHS.get(text.trim().toLowerCase()) ?? new Problem('invalid')
  if (kind !== 'string') return parseNumber(text, kind === 'integer', plain ? PLAIN : conventions)
  if (TEMPORAL.has(format)) return parseTemporal(text, format, conventions)
  const value = TRIMMED.has(format) ? text.trim() : text
  // Refused here, so that no pattern ever runs on more text than its author allowed for.
  if (maxLength !== undefined && value.length > maxLength && lengthOf(value) > maxLength) return new Problem('maxLength', { limit: maxLength })
  return URI_FORMATS.includes(format) ? parseUri(value, format) ?? new Problem('uri') : value
}

/** In code points, as JSON Schema counts. */
export function lengthOf (text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0)
}

const RUNS_OR_READS = /^(?:javascript|vbscript|data|blob|file|filesystem|view-source):/i
/** Any other scheme needs its `//`, or `example.com:8080` would pass for one. */
const ABSOLUTE = /^(?:[a-z][a-z\d+.-]*:\/\/[^/]|(?:mailto|tel|sms|urn|geo|magnet|xmpp|sip):.)/i

/** Gives an address that is safe to link to. Letters outside ASCII, as copied from a browser's address bar, are encoded. */
export function parseUri (text: string, format: string): string | undefined {
  if (/[\s\p{Cc}\p{Cs}"<>\\]/u.test(text) || RUNS_OR_READS.test(text)) return undefined
  const encode = !format.startsWith('iri') && /[^!-~]/.test(text)
  if (format.endsWith('-reference') && !/^[^/?#]*:/.test(text)) return encode ? text.replace(/[^!-~]+/g, encodeURI) : text
  if (!ABSOLUTE.test(text)) return undefined
  try {
    const { href } = new URL(text)
    return encode ? href : text
  } catch {
    return undefined
  }
}
