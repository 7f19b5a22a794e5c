// The formats of text that are checked, and those that only choose a control.
import { fullFormats } from 'ajv-formats/dist/formats.js'
import { parseUri, URI_FORMATS } from '../shared/convert.js'
import type { Pattern } from '../shared/field.js'

const LETTER = String.raw`[\p{L}\p{M}\p{N}\u200c\u200d]`
const LABEL = `${LETTER}+(?:-+${LETTER}+)*`
const ATOM = String.raw`[^\s\p{Cc}\p{Cs}"(),.:;<>@\[\\\]]+`

export const FORMATS: Record<string, unknown> = {
  ...fullFormats,
  'idn-email': new RegExp(String.raw`^${ATOM}(?:\.${ATOM})*@${LABEL}(?:\.${LABEL})+$`, 'u'),
  'idn-hostname': new RegExp(String.raw`^${LABEL}(?:\.${LABEL})*\.?$`, 'u'),
  ...Object.fromEntries(URI_FORMATS.map(name => [name, (text: string) => parseUri(text, name) !== undefined]))
}

/** Controls, and our own templates. */
const UNCHECKED = ['tel', 'color', 'textarea', 'hidden', 'radios', 'select', 'checkboxes', 'date-parts']

export function isKnownFormat (format: string): boolean {
  return Object.hasOwn(FORMATS, format) || UNCHECKED.includes(format)
}

/** The expression that checks a format, if one does. */
export function shapeOf (format: string | undefined): Pattern | undefined {
  const check = format === undefined ? undefined : FORMATS[format]
  return check instanceof RegExp ? { source: check.source, flags: check.flags } : undefined
}
