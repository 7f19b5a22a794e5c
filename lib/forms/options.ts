// Reads choices that the app gives: in a tag's `options`, or in the field option of that name.
import { isSafe } from '../html/markup.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import type { Message } from './messages.js'

/** A choice, with its value as the page has it. */
export interface Offered {
  value: string
  label: Message
}

const SHAPES = 'Give a list of values or of `{ value, label }`, or a dict of labels by value.'

/** `path` names the field whose option this is. With none, they are a tag's. */
export function readOptions (given: unknown, path?: string): Offered[] {
  function wrong (problem: string): Error {
    if (path === undefined) return fault('FST_TH_ATTRIBUTE', `\`options\` ${problem}.`, SHAPES)
    return fault('FST_TH_FORM_DEFINITION', `The \`options\` of "${path}" ${problem}.`, SHAPES)
  }

  function offered (value: unknown, label: unknown, whole: unknown): Offered {
    if (value === undefined || isStructure(value) || isStructure(label)) throw wrong(`has ${show(whole)}`)

    const text = String(value ?? '')
    return { value: text, label: isSafe(label) ? label : String(label ?? text) }
  }

  if (Array.isArray(given) || given instanceof Set) {
    return [...given].map(each => {
      const isPair = isRecord(each) && ('value' in each || isStructure(each))
      return isPair ? offered(each.value, each.label, each) : offered(each, undefined, each)
    })
  }

  if (!isRecord(given) || isSafe(given) || given instanceof Promise) throw wrong(`is ${show(given)}`)

  const pairs = given instanceof Map ? [...given] : Object.entries(given)
  return pairs.map(([value, label]) => offered(value, label, label))
}

/** An object that has no text of its own, as a database's id or a decimal has. */
function isStructure (value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return Array.isArray(value) || value.toString === undefined || value.toString === Object.prototype.toString
}
