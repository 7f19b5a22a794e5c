// What both sides can tell of a file: whether there is one, and its size.
import type { FileRules } from './field.js'
import { Problem } from './messages.js'

const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB']

export function checkFile (posted: unknown, { maxSize = Infinity }: FileRules): File | Problem {
  if (!(posted instanceof File)) return new Problem('file')
  if (posted.size === 0) return new Problem('fileEmpty')
  return posted.size > maxSize ? tooLarge(maxSize) : posted
}

/** The limit is worded in the unit that its author thought in: 2,000,000 and 2 × 1024 × 1024 are both 2 MB. */
export function tooLarge (maxSize: number): Problem {
  const step = maxSize % 1024 === 0 && maxSize % 1000 !== 0 ? 1024 : 1000
  let size = maxSize
  let unit = 0

  while (size >= step && unit < UNITS.length - 1) {
    size /= step
    unit++
  }
  return new Problem('fileSize', { limit: Math.floor(size * 10) / 10, unit: UNITS[unit]! })
}
