// Finds the sheets that several client files bring. Joined into each one's CSS, a later copy would undo an earlier component's overrides.
import { resolve } from 'node:path'
import type { Metafile } from 'esbuild'
import type { ClientFile } from './find.js'

/** esbuild's name for a file keeps the `?` or `#` part of its import. */
const SHEET = /\.css(?:[?# ].*)?$/i
/** The class names of a CSS module hold only in the build that made its script. */
const PLAIN_SHEET = /(?<!\.module)\.css$/i

/** For each script that has a sheet in common with another client file, the real paths of all its sheets in their order. */
export function commonSheets (entries: readonly ClientFile[], { inputs }: Metafile, root: string): Map<ClientFile, string[]> {
  const lists = entries.map((entry, index) => {
    if (entry.attribute === undefined) return [entry.location]
    const seen = new Set<string>()
    const visit = (input: string): void => {
      if (seen.has(input) || inputs[input] === undefined) return
      seen.add(input)
      if (!SHEET.test(input)) for (const { path } of inputs[input].imports) visit(path)
    }
    visit(`start:${index}`)
    return [...seen].filter(input => SHEET.test(input)).map(input => resolve(root, input))
  })
  const uses = new Map<string, number>()
  for (const location of lists.flat()) uses.set(location, (uses.get(location) ?? 0) + 1)
  const isSplit = (list: string[]): boolean => list.some(location => uses.get(location)! > 1) && list.every(location => PLAIN_SHEET.test(location))
  return new Map(entries.flatMap((entry, index) => entry.attribute !== undefined && isSplit(lists[index]!) ? [[entry, lists[index]!]] : []))
}
