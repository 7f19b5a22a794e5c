// Reads a style sheet and replaces its URLs, and leaves every other byte.
import { isUtf8 } from 'node:buffer'
import { decode } from '../template/load/decode.js'
import { findReferences, type Reference } from './sheet-urls.js'

export interface Sheet {
  readonly text: string
  readonly references: readonly Reference[]
  /** `latin1` keeps the bytes of a sheet whose encoding is not known. */
  readonly encoding: 'utf8' | 'latin1'
}

const CHARSET = /^@charset "([^"]+)";/
const OTHER_CHARSET = /^@charset "(?!utf-8")[^"]*";/i

export function parseSheet (text: string, encoding: Sheet['encoding'] = 'utf8'): Sheet {
  return { text, references: findReferences(text), encoding }
}

/** Reads a sheet as a browser would: by its byte-order mark, else as UTF-8, else by its `@charset`. */
export function readSheet (bytes: Buffer, name: string): Sheet {
  const hasKnownEncoding = isUtf8(bytes) || isUtf16(bytes) || declaredDecoder(bytes) !== undefined
  if (!hasKnownEncoding) return parseSheet(bytes.toString('latin1'), 'latin1')

  return parseSheet(decodeSheet(bytes, name))
}

/** The text of a sheet. It is served as UTF-8, so a `@charset` that says otherwise goes. */
export function decodeSheet (bytes: Buffer, name: string): string {
  const decoder = isUtf8(bytes) ? undefined : declaredDecoder(bytes)
  const text = decoder?.decode(bytes) ?? decode(bytes, name)
  return text.replace(OTHER_CHARSET, '')
}

export function isUtf16 (bytes: Buffer): boolean {
  if (bytes.length < 2) return false

  const mark = bytes.readUInt16BE(0)
  return mark === 0xfffe || mark === 0xfeff
}

/** `replace` gives a new URL, or undefined to keep the one that is there. */
export function rewriteSheet (sheet: Sheet, replace: (reference: Reference) => string | undefined): Buffer {
  const { text, references, encoding } = sheet
  let result = ''
  let done = 0

  for (const reference of references) {
    const url = replace(reference)
    if (url === undefined) continue

    result += text.slice(done, reference.start) + escapeUrl(url)
    done = reference.end
  }

  return Buffer.from(result + text.slice(done), encoding)
}

/** The text of a sheet with `url()` around each of these URLs that is a plain string. */
export function withUrlFunctions (text: string, isWanted: (reference: Reference) => boolean): string {
  let result = ''
  let done = 0

  for (const { start, end } of findReferences(text).filter(reference => reference.isString && isWanted(reference))) {
    const quoted = text.slice(start - 1, end + 1)
    result += `${text.slice(done, start - 1)}url(${quoted})`
    done = end + 1
  }

  return result + text.slice(done)
}

/** The result can stand in either kind of quotes, or in none. */
function escapeUrl (url: string): string {
  return url.replace(/[\s"'()\\]/g, char => `\\${char.charCodeAt(0).toString(16)} `)
}

/** For the encoding that `@charset` names, unless that is Unicode or unknown. */
function declaredDecoder (bytes: Buffer): InstanceType<typeof TextDecoder> | undefined {
  const label = CHARSET.exec(bytes.toString('latin1', 0, 64))?.[1]
  if (label === undefined || /^utf/i.test(label)) return undefined

  try {
    return new TextDecoder(label)
  } catch {
    return undefined
  }
}
