// The html`` template, and the rule by which any value becomes HTML.
import { fault } from '../support/errors.js'
import { escapeText } from './escape.js'
import { Json } from './json.js'
import { Html, isSafe, type Markup } from './markup.js'

/**
 * Builds HTML. What it interpolates is escaped, except other `html`, attribute bags and content.
 * Arrays are joined; `null`, `undefined` and `false` print nothing.
 */
export function html (strings: TemplateStringsArray, ...values: unknown[]): Markup {
  if (!Array.isArray(strings)) {
    throw fault('FST_TH_ARGUMENT', '`html` was called as a function.', 'Use it as a template tag: html`<b>${name}</b>`.')
  }
  // A piece with an escape that JavaScript does not know, such as CSS's \2014, has only its raw form.
  let text = (strings[0] ?? strings.raw[0]) as string
  for (let index = 0; index < values.length; index++) {
    text += toHtml(values[index], values) + ((strings[index + 1] ?? strings.raw[index + 1]) as string)
  }
  return new Html(text)
}

/** `all` is what the value is a part of. */
export function toHtml (value: unknown, all: unknown = value): string {
  if (typeof value === 'string') return escapeText(value)
  if (value === null || value === undefined || value === false) return ''
  if (isSafe(value) && !(value instanceof Json)) return value.toString()
  if (Array.isArray(value)) return value.map(item => toHtml(item, all)).join('')
  if (value instanceof Promise) {
    // Nobody will await these now, and one that rejects unseen would end the process.
    for (const other of [all].flat(Infinity)) if (other instanceof Promise) other.catch(() => {})
    throw fault('FST_TH_ARGUMENT', 'A promise cannot be printed.', 'Await it first; for a list, use Promise.all.')
  }
  return escapeText(String(value))
}

/** Joins two pieces of an attribute value. The result is raw text, unless a piece is safe HTML. */
export function append (left: string | Markup, right: unknown): string | Markup {
  if (right === null || right === undefined) return left
  const safe = typeof right === 'object' && isSafe(right) && !(right instanceof Json)
  if (typeof left === 'string' && !safe) return left + String(right)
  return new Html(toHtml(left) + (safe ? String(right) : escapeText(String(right))))
}
