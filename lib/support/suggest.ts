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

    // From here on, only a nearer name counts.
    best = candidate
    limit = edits - 1
  }

  return best
}

/** A fix that asks "Did you mean …?", or `otherwise` when no name is near. */
export function didYouMean (name: string, known: Iterable<string>, otherwise: string): string {
  const match = nearest(name, known)
  if (match === undefined) return otherwise

  return `Check the spelling: did you mean \`${match}\`?`
}

/** Edit distance, where swapping two neighbours is one edit. */
function distance (a: string, b: string): number {
  // In row `i`, cell `j` is the distance between the first `i` letters of `a` and the first `j` of `b`.
  let older: number[] = []
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index)

  for (let i = 1; i <= a.length; i++) {
    const row = [i]

    for (let j = 1; j <= b.length; j++) {
      const isSame = a[i - 1] === b[j - 1]
      const isSwapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]

      const remove = cell(previous, j) + 1
      const insert = cell(row, j - 1) + 1
      const replace = cell(previous, j - 1) + (isSame ? 0 : 1)
      const swap = isSwapped ? cell(older, j - 2) + 1 : Infinity
      row[j] = Math.min(remove, insert, replace, swap)
    }

    older = previous
    previous = row
  }

  return cell(previous, b.length)
}

function cell (row: number[], index: number): number {
  return row[index] ?? Infinity
}
