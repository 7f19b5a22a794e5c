// One attribute: its legal names, how it prints, and how classes and styles add up.
import { FifoMap } from 'toad-cache'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { escapeAttribute, escapeQuotes } from './escape.js'
import { append } from './html.js'
import { Html, isSafe, type Markup } from './markup.js'
import { printDeclarations } from './style.js'
import { wordFor } from './switches.js'

export interface Attribute {
  /** As written, since SVG and some client libraries care about letter case. */
  readonly name: string
  /** In lower case. */
  readonly key: string
  readonly value: unknown
  /**
   * The value is text from the template, which a prop may read as a number or a boolean.
   * `mixed` text has computed parts.
   */
  readonly written: boolean | 'mixed'
  readonly spelling?: Spelling
}

/** What all attributes of one name share. It spares the joining of short strings each time that one prints. */
export interface Spelling {
  readonly name: string
  readonly key: string
  /** `name="`, and the same after a space. */
  readonly opening: string
  readonly spacedOpening: string
}

type Text = string | Markup

// eslint-disable-next-line no-control-regex
const LEGAL_NAME = /^[^\s"'<>/=\x00-\x1f\x7f-\x9f]+$/

/** Of each name that was found legal. */
const spellings = new FifoMap<Spelling>(2000)
const MAX_KEPT_NAME = 64

export function isAttributeName (name: string): boolean {
  return LEGAL_NAME.test(name)
}

export function attribute (name: string, value: unknown, written = false): Attribute {
  const spelling = spellings.get(name) ?? checkedSpelling(name)
  return { name, key: spelling.key, value, written, spelling }
}

function checkedSpelling (name: string): Spelling {
  if (!isAttributeName(name)) {
    throw fault(
      'FST_TH_ATTRIBUTE_NAME',
      `${show(name)} is not a legal attribute name.`,
      'Use a name without white space, quotes, control characters or any of < > / =.'
    )
  }

  const spelling = { name, key: name.toLowerCase(), opening: `${name}="`, spacedOpening: ` ${name}="` }
  if (name.length <= MAX_KEPT_NAME) spellings.set(name, spelling)
  return spelling
}

/** `name="value"`, the name alone, or nothing. */
export function printAttribute ({ name, key, value }: Attribute): string {
  if (typeof value === 'string') return `${name}="${escapeAttribute(value)}"`
  if (typeof value === 'number') return `${name}="${value}"`
  if (value === null || value === undefined || typeof value === 'function') return ''

  if (typeof value === 'boolean') {
    const word = wordFor(key, value)
    if (typeof word === 'string') return `${name}="${word}"`
    return value ? name : ''
  }

  const text = valueText(key, value)
  if (text === '' && key === 'class') return ''

  const escaped = typeof text === 'string' ? escapeAttribute(text) : escapeQuotes(text.toString())
  return `${name}="${escaped}"`
}

/** `text`, which is attributes or empty, and then one with this name and value. */
export function printNamed (text: string, { name, key, spelling }: Attribute, value: unknown): string {
  const isPlain = typeof value === 'string' || typeof value === 'number'
  if (isPlain && spelling?.name === name) {
    const escaped = typeof value === 'string' ? escapeAttribute(value) : value
    return (text === '' ? spelling.opening : text + spelling.spacedOpening) + escaped + '"'
  }

  const printed = printAttribute({ name, key, value, written: false })
  if (printed === '') return text
  return text === '' ? printed : `${text} ${printed}`
}

export function addClasses (first: unknown, second: unknown): Text | undefined {
  const areStrings = typeof first === 'string' && typeof second === 'string'
  if (areStrings && first !== '' && second !== '') return `${first} ${second}`

  return join(classText(first), ' ', classText(second)) || undefined
}

export function addStyles (first: unknown, second: unknown): Text | undefined {
  const start = styleText(first)
  const end = styleText(second)
  const isClosed = start.toString().trimEnd().endsWith(';')

  return join(start, isClosed ? ' ' : '; ', end) || undefined
}

function valueText (key: string, value: unknown): Text {
  if (isSafe(value)) return value
  if (key === 'class') return classText(value)
  if (value instanceof Date) return value.toJSON() ?? ''
  if (isDict(value)) return key === 'style' ? styleText(value) : JSON.stringify(value)

  const isData = typeof value === 'object' && key.startsWith('data-')
  return isData ? JSON.stringify(value) : String(value)
}

function classText (value: unknown): Text {
  if (typeof value === 'string') return value
  if (isSafe(value)) return new Html(value.toString())
  if (Array.isArray(value)) return value.reduce<Text>(appendClass, '')
  if (isRecord(value)) return Object.keys(value).filter(name => value[name]).join(' ')

  return typeof value === 'number' ? String(value) : ''
}

function appendClass (text: Text, item: unknown): Text {
  return join(text, ' ', classText(item))
}

function styleText (value: unknown): Text {
  if (typeof value === 'string') return value
  if (!isDict(value)) return isSafe(value) ? value : ''

  return printDeclarations(value)
}

/** An object with no text of its own. */
function isDict (value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false
  return value.toString === Object.prototype.toString || typeof value.toString !== 'function'
}

function join (first: Text, separator: string, second: Text): Text {
  if (first.length === 0) return second
  if (second.length === 0) return first

  return append(append(first, separator), second)
}
