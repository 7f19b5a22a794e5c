// Reads the attributes that built-in tags take.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { didYouMean } from '../support/suggest.js'
import { Attributes } from './attributes.js'
import { isSafe } from './markup.js'

/** An attribute that is on when it stands alone, and takes "true" and "false". */
export function readFlag (attrs: Attributes, name: string): boolean {
  const value = attrs.get(name)
  if (typeof value !== 'string') return Boolean(value)

  const text = value.toLowerCase()
  if (text === 'true' || text === '' || text === name) return true
  if (text === 'false') return false

  throw wrongValue(name, value, `Write \`${name}\` alone, or give it "true" or "false".`)
}

/** An attribute that must be text, and not empty. */
export function readName (attrs: Attributes, name: string, fix: string): string {
  const value = attrs.get(name)
  const isText = typeof value === 'string' || typeof value === 'number' || isSafe(value)
  const text = isText ? value.toString() : ''
  if (text === '') throw wrongValue(name, value, fix)

  return text
}

/** Throws if the tag has an attribute that is not among `known`. */
export function refuseOthers (
  tag: string,
  attrs: Attributes,
  known: string[],
  fix = `Use one of: ${known.join(', ')}.`
): void {
  const stray = Attributes.list(attrs).find(({ key }) => !known.includes(key))
  if (stray === undefined) return

  const problem = `<${tag}> has no attribute \`${stray.name}\`.`
  throw fault('FST_TH_ATTRIBUTE', problem, didYouMean(stray.key, known, fix))
}

export function wrongValue (name: string, value: unknown, fix: string): Error {
  return fault('FST_TH_ATTRIBUTE', `\`${name}\` is ${show(value)}.`, fix)
}
