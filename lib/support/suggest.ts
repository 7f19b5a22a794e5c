// Finds the name that someone probably meant.

/** The known name nearest to `name`, if one is near enough to be a slip. */
export function nearest (name: string, known: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase()
  let limit = wanted.length < 6 ? 1 : 2
  let best: string | undefined
  for (const candidate of known) {
    if (Math.abs(candidate.length - wanted.length) > limit) continue
    const edits = distance(wanted, candidate.toLowerCase())
    if (edits > limit) continue
    best = candidate
    limit = edits - 1
  }
  return best
}

/** A fix that asks "Did you mean …?", or `otherwise` when no name is near. */
export function didYouMean (name: string, known: Iterable<string>, otherwise: string): string {
  const match = nearest(name, known)
  return match === undefined ? otherwise : `Check the spelling: did you mean \`${match}\`?`
}

/** Edit distance, where swapping two neighbours is one edit. */
function distance (a: string, b: string): number {
  let older: number[] = []
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const replace = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, replace, swapped ? older[j - 2]! + 1 : Infinity)
    }
    older = previous
    previous = row
  }
  return previous[b.length]!
}
