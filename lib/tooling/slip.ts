// A stricter test than "did you mean", for where a wrong guess would be a false report.

/** Whether one letter too many, too few or wrong, or two that changed places, is all that tells the names apart. */
export function isSlip (written: string, meant: string): boolean {
  let start = 0
  while (start < written.length && written[start] === meant[start]) start++
  let a = written.slice(start)
  let b = meant.slice(start)
  while (a !== '' && a.at(-1) === b.at(-1)) [a, b] = [a.slice(0, -1), b.slice(0, -1)]
  return a !== b && ((a.length <= 1 && b.length <= 1) || (a.length === 2 && b === a[1]! + a[0]!))
}
