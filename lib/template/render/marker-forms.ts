// How a marker is written after the text around it was escaped.
//
// That happens when a `set` block is printed without `safe`, or when markup becomes the value of an attribute.
// The text of a hole must then be escaped in the same way, as often.
import { escapeQuotes, escapeText } from '../../html/escape.js'

export const MARKER_START = '<tH"'

export interface Form {
  /** What stands before and after the secret and the number. */
  readonly open: string
  readonly close: string
  readonly escape: ((text: string) => string) | undefined
}

const PLAIN: Form = { open: MARKER_START, close: '>', escape: undefined }

/** Each time that an entity is escaped again, it gets one more `amp;`. */
const ESCAPED_START = /(?<=(<|&(?:amp;)*lt;)tH(&(?:amp;)*quot;))/y

/** The form of the marker whose secret starts at `at`. Undefined if what stands before that was changed. */
export function formBefore (text: string, at: number): Form | undefined {
  if (text.endsWith(MARKER_START, at)) return PLAIN

  ESCAPED_START.lastIndex = at
  const [, bracket, quote] = ESCAPED_START.exec(text) ?? []
  if (bracket === undefined || quote === undefined) return undefined

  const times = timesEscaped(bracket)
  const escape = escaper(timesEscaped(quote) > times, times)
  const open = escape(MARKER_START)
  return open === `${bracket}tH${quote}` ? { open, close: escape('>'), escape } : undefined
}

function timesEscaped (entity: string): number {
  return entity.split(';').length - 1
}

function escaper (hasQuotesFirst: boolean, times: number): (text: string) => string {
  return text => {
    let escaped = hasQuotesFirst ? escapeQuotes(text) : text
    for (let count = 0; count < times; count++) escaped = escapeText(escaped)
    return escaped
  }
}
