// The html`` template, and the rule by which any value becomes HTML.
import { fault } from '../support/errors.js'
import { abandon } from '../support/promises.js'
import { escapeText } from './escape.js'
import { Json } from './json.js'
import { Html, isSafe, type Markup } from './markup.js'

/**
 * Builds HTML. What it interpolates is escaped, except other `html`, attribute bags and content.
 * Arrays are joined; `null`, `undefined` and `false` print nothing.
 */
export function html (strings: TemplateStringsArray, ...values: unknown[]): Markup {
  if (!Array.isArray(strings)) {
    throw fault(
      'FST_TH_ARGUMENT',
      '`html` was called as a function.',
      'Use it as a template tag: html`<b>${name}</b>`.'
    )
  }

  let text = pieceOf(strings, 0)
  for (let index = 0; index < values.length; index++) {
    text += toHtml(values[index], values) + pieceOf(strings, index + 1)
  }
  return new Html(text)
}

/** A piece with an escape that JavaScript does not know, such as CSS's \2014, has only its raw form. */
function pieceOf (strings: TemplateStringsArray, index: number): string {
  return strings[index] ?? strings.raw[index]!
}

/** `all` is what the value is a part of. */
export function toHtml (value: unknown, all: unknown = value): string {
  if (typeof value === 'string') return escapeText(value)
  if (value === null || value === undefined || value === false) return ''
  if (isHtml(value)) return value.toString()
  if (Array.isArray(value)) return value.map(item => toHtml(item, all)).join('')

  if (value instanceof Promise) {
    ignoreRejections(all)
    throw fault(
      'FST_TH_ARGUMENT',
      'A promise cannot be printed.',
      'Await it first; for a list, use Promise.all.'
    )
  }

  return escapeText(String(value))
}

/** JSON is safe in a script, but its quotes are not safe in an attribute. */
function isHtml (value: unknown): value is Markup {
  return isSafe(value) && !(value instanceof Json)
}

/** Nobody will await these promises now. */
function ignoreRejections (values: unknown): void {
  for (const value of [values].flat(Infinity)) abandon(value)
}

/** Joins two pieces of an attribute value. The result is raw text, unless a piece is safe HTML. */
export function append (left: string | Markup, right: unknown): string | Markup {
  if (right === null || right === undefined) return left

  const isMarkup = typeof right === 'object' && isHtml(right)
  if (typeof left === 'string' && !isMarkup) return left + String(right)

  const start = toHtml(left)
  const end = isMarkup ? String(right) : escapeText(String(right))
  return new Html(start + end)
}
