// Tells a slip in a name from a name that is only not there, and words the fix.
import { nearest } from '../../../support/suggest.js'
import { isSlip } from '../../slip.js'

/** Any two shorter names are a letter or two apart. */
const MIN_LENGTH = 3
const NAMES_SHOWN = 8

/** The known name that this is so near to that it can hardly be meant as another. */
export function nearMiss (name: string, known: Iterable<string>): string | undefined {
  const written = plain(name)
  if (written.length < MIN_LENGTH) return undefined

  return [...known].find(other => {
    const meant = plain(other)
    return meant.length >= MIN_LENGTH && (meant === written || isSlip(written, meant)) && !differInNumber(written, meant)
  })
}

export function suggest (name: string, known: string[], otherwise: string): string {
  const meant = nearMiss(name, known) ?? nearest(name, known.filter(other => other.length > 1))
  return meant === undefined ? otherwise : `Did you mean \`${meant}\`?`
}

export function isPlural (a: string, b: string): boolean {
  return a === `${b}s` || b === `${a}s`
}

export function listNames (names: string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : ''
  return names.slice(0, NAMES_SHOWN).join(', ') + more
}

/** `created_at` and `createdAt` are one name. */
function plain (name: string): string {
  return name.toLowerCase().replace(/(?<=.)_/g, '')
}

/** As `address1` and `address2` do. */
function differInNumber (a: string, b: string): boolean {
  return a !== b && a.replace(/\d/g, '') === b.replace(/\d/g, '')
}
