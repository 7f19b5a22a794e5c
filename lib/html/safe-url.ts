// The `safeUrl` filter, for links that users supply.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'

/** It leads nowhere. */
const REFUSED = 'about:invalid'
const SCHEMES = ['http', 'https', 'mailto', 'tel']

/** Browsers skip the tab and line breaks anywhere in a URL. */
const SKIPPED = /[\t\n\r]/g
// eslint-disable-next-line no-control-regex
const UNSAFE = /[\x00-\x20"'<>`]/g
/** All up to a colon that stands before the path. An entity there could stand for one. */
const SCHEME = /^([^/?#:&]*)([:&])/

/** The URL if it is relative or has one of the schemes. The result is plain text, with no quote or space in it. */
export function safeUrl (value: unknown, schemes: unknown = SCHEMES): string {
  if (!Array.isArray(schemes)) {
    const problem = `The schemes for \`safeUrl\` are ${show(schemes)}.`
    throw fault('FST_TH_ARGUMENT', problem, 'Give a list, as in `safeUrl(["https", "sms"])`.')
  }
  if (value === undefined || value === null) return ''
  if (!isText(value)) return REFUSED

  const url = String(value).trim().replace(SKIPPED, '').replace(UNSAFE, percentEncode)
  const [, scheme, end] = SCHEME.exec(url) ?? []
  if (scheme === undefined) return url

  const isAllowed = end === ':' && schemes.some(allowed => String(allowed).toLowerCase() === scheme.toLowerCase())
  return isAllowed ? url : REFUSED
}

function isText (value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number' || value instanceof String || value instanceof URL
}

function percentEncode (char: string): string {
  const hex = char.charCodeAt(0).toString(16).toUpperCase()
  return `%${hex.padStart(2, '0')}`
}
