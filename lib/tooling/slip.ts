// A stricter test than "did you mean", for where a wrong guess would be a false report.
import { didYouMean } from '../support/suggest.js'

/** Whether one letter too many, too few or wrong, or two that changed places, is all that tells the names apart. */
export function isSlip (written: string, meant: string): boolean {
  const [a, b] = differingParts(written, meant)
  if (a === b) return false

  const isOneLetter = a.length <= 1 && b.length <= 1
  const isSwap = a.length === 2 && b === a.charAt(1) + a.charAt(0)
  return isOneLetter || isSwap
}

/** The fix for a slip, in the words of every other suggestion. */
export function askIfMeant (meant: string): string {
  return didYouMean(meant, [meant], '')
}

/** Both texts, without the start and the end that they share. */
function differingParts (a: string, b: string): [string, string] {
  const shortest = Math.min(a.length, b.length)

  let start = 0
  while (start < shortest && a[start] === b[start]) start++

  let end = 0
  while (start + end < shortest && a.at(-1 - end) === b.at(-1 - end)) end++

  return [a.slice(start, a.length - end), b.slice(start, b.length - end)]
}
