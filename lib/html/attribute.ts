// One attribute: its legal names, how it prints, and how classes and styles add up.
import { FifoMap } from 'toad-cache'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { escapeAttribute, escapeQuotes } from './escape.js'
import { append } from './html.js'
import { Html, isSafe, type Markup } from './markup.js'

export interface Attribute {
  /** As written, since SVG and some client libraries care about letter case. */
  readonly name: string
  /** In lower case. */
  readonly key: string
  readonly value: unknown
  /** The value is text from the template, which a prop may read as a number or a boolean. `mixed` text has computed parts. */
  readonly written: boolean | 'mixed'
}

type Text = string | Markup

// eslint-disable-next-line no-control-regex
const LEGAL_NAME = /^[^\s"'<>/=\x00-\x1f\x7f-\x9f]+$/

/** The key of each name that was found legal. */
const keys = new FifoMap<string>(2000)

export function isAttributeName (name: string): boolean {
  return LEGAL_NAME.test(name)
}

export function attribute (name: string, value: unknown, written = false): Attribute {
  return { name, key: keys.get(name) ?? checkedKey(name), value, written }
}

function checkedKey (name: string): string {
  if (!isAttributeName(name)) {
    throw fault('FST_TH_ATTRIBUTE_NAME', `${show(name)} is not a legal attribute name.`,
      'Use a name without white space, quotes, control characters or any of < > / =.')
  }
  const key = name.toLowerCase()
  if (name.length <= 64) keys.set(name, key)
  return key
}

/** `name="value"`, the name alone, or nothing. */
export function printAttribute ({ name, key, value }: Attribute): string {
  if (typeof value === 'string') return `${name}="${escapeAttribute(value)}"`
  if (typeof value === 'number') return `${name}="${value}"`
  if (value === null || value === undefined || typeof value === 'function') return ''
  if (typeof value === 'boolean') {
    if (key.startsWith('aria-')) return `${name}="${value}"`
    return value ? name : ''
  }
  const text = valueText(key, value)
  if (text === '' && key === 'class') return ''
  return `${name}="${typeof text === 'string' ? escapeAttribute(text) : escapeQuotes(text.toString())}"`
}

export function addClasses (first: unknown, second: unknown): Text | undefined {
  if (typeof first === 'string' && typeof second === 'string' && first !== '' && second !== '') return `${first} ${second}`
  return join(classText(first), ' ', classText(second)) || undefined
}

export function addStyles (first: unknown, second: unknown): Text | undefined {
  const start = styleText(first)
  const end = styleText(second)
  return join(start, start.toString().trimEnd().endsWith(';') ? ' ' : '; ', end) || undefined
}

function valueText (key: string, value: unknown): Text {
  if (isSafe(value)) return value
  if (key === 'class') return classText(value)
  if (value instanceof Date) return value.toJSON() ?? ''
  if (key === 'style' && isDict(value)) return styleText(value)
  return isDict(value) || (typeof value === 'object' && key.startsWith('data-')) ? JSON.stringify(value) : String(value)
}

function classText (value: unknown): Text {
  if (typeof value === 'string') return value
  if (isSafe(value)) return new Html(value.toString())
  if (Array.isArray(value)) return value.reduce<Text>((text, item) => join(text, ' ', classText(item)), '')
  if (isRecord(value)) return Object.keys(value).filter(name => value[name]).join(' ')
  return typeof value === 'number' ? String(value) : ''
}

function styleText (value: unknown): Text {
  if (!isDict(value)) return typeof value === 'string' || isSafe(value) ? value : ''
  return Object.entries(value).filter(([, part]) => part || part === 0).map(([name, part]) => `${name}: ${String(part)}`).join('; ')
}

/** An object with no text of its own. */
function isDict (value: unknown): value is Record<string, unknown> {
  return isRecord(value) && (value.toString === Object.prototype.toString || typeof value.toString !== 'function')
}

function join (first: Text, separator: string, second: Text): Text {
  if (first.length === 0) return second
  return second.length === 0 ? first : append(append(first, separator), second)
}
