// Converts one posted value by its field.
import { parseTemporal, TEMPORAL } from './dates.js'
import type { Conventions, Field, Scalar } from './field.js'
import { checkFile } from './files.js'
import { Problem } from './messages.js'
import { parseNumber } from './numbers.js'

export const URI_FORMATS = ['uri', 'url', 'iri', 'uri-reference', 'iri-reference']

/** Formats in which a space at either end is a slip, mostly from pasting. Other text stays as it was typed. */
const TRIMMED = new Set([
  'email', 'idn-email', 'hostname', 'idn-hostname', 'ipv4', 'ipv6', 'uuid', 'duration', 'tel', 'color', ...URI_FORMATS
])
/** What comes along unseen when text is copied. Some scripts need the two joiners, so those stay inside a text. */
const INVISIBLE = /(?![\u200c\u200d])\p{Cf}|^[\u200c\u200d]|[\u200c\u200d]$/gu
const VISIBLE = /[^\s\p{Cf}]/u
const TRUTHS = new Map([['on', true], ['true', true], ['1', true], ['off', false], ['false', false], ['0', false]])
const PLAIN = { decimal: '.' }

export function isBlank (value: unknown): boolean {
  if (typeof value === 'string') return !VISIBLE.test(value)
  // A file control with no file chosen posts this.
  if (value instanceof File) return value.name === '' && value.size === 0
  return value === undefined || value === null
}

/** `posted` is not blank. It is text, unless the body was JSON or had files. `plain` numbers have a decimal point. */
export function convert (
  field: Field,
  posted: unknown,
  conventions: Conventions,
  plain: boolean
): Scalar | File | Problem {
  // An upload that was refused as it arrived.
  if (posted instanceof Problem) return posted
  if (field.file !== undefined) return checkFile(posted, field.file)

  const isNumber = typeof posted === 'number'
  if (!isNumber && typeof posted !== 'string' && typeof posted !== 'boolean') return new Problem('invalid')

  const { choices } = field
  const text = withLineFeeds(String(posted))
  if (choices === undefined) return convertText(field, text, conventions, plain || isNumber)

  const choice = choices.find(({ value }) => value === posted) ?? choices.find(({ value }) => String(value) === text)
  if (choice !== undefined) return choice.value

  const read = convertText(field, text.trim(), conventions, isNumber)
  return choices.some(({ value }) => value === read) ? read : new Problem('enum')
}

export function withLineFeeds (text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text
}

function convertText (field: Field, text: string, conventions: Conventions, plain: boolean): Scalar | Problem {
  const { kind, format = '' } = field
  if (kind === 'boolean') return TRUTHS.get(text.trim().toLowerCase()) ?? new Problem('invalid')
  if (kind !== 'string') return parseNumber(text, kind === 'integer', plain ? PLAIN : conventions)
  if (TEMPORAL.has(format)) return parseTemporal(text, format, conventions)

  const value = tidied(field, text)
  // Refused here, so that no pattern ever runs on more text than its author allowed for.
  const { maxLength = Infinity } = field.constraints
  const isTooLong = value.length > maxLength && lengthOf(value) > maxLength
  if (isTooLong && !field.serverOnly) return new Problem('maxLength', { limit: maxLength })

  if (!URI_FORMATS.includes(format)) return value
  return parseUri(value, format) ?? new Problem('uri')
}

function tidied ({ format = '', trims }: Field, text: string): string {
  if (TRIMMED.has(format)) return text.trim().replace(INVISIBLE, '').trim()
  return trims ? text.trim() : text
}

/** In code points, as JSON Schema counts. */
export function lengthOf (text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0)
}

const RUNS_OR_READS = /^(?:javascript|vbscript|data|blob|file|filesystem|view-source):/i
/** Any other scheme needs its `//`, or `example.com:8080` would pass for one. */
const ABSOLUTE = /^(?:[a-z][a-z\d+.-]*:\/\/[^/]|(?:mailto|tel|sms|urn|geo|magnet|xmpp|sip):.)/i

/** Gives an address that is safe to link to. Letters outside ASCII, as copied from an address bar, are encoded. */
export function parseUri (text: string, format: string): string | undefined {
  if (/[\s\p{Cc}\p{Cs}"<>\\]/u.test(text) || RUNS_OR_READS.test(text)) return undefined

  const encode = !format.startsWith('iri') && /[^!-~]/.test(text)
  const isRelative = format.endsWith('-reference') && !/^[^/?#]*:/.test(text)
  if (isRelative) return encode ? text.replace(/[^!-~]+/g, encodeURI) : text
  if (!ABSOLUTE.test(text)) return undefined

  try {
    const { href } = new URL(text)
    return encode ? href : text
  } catch {
    return undefined
  }
}
