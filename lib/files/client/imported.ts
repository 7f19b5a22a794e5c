// Finds the sheets that several client files bring.
//
// Joined into the CSS of each, a later copy would undo an earlier component's overrides.
import { resolve } from 'node:path'
import type { Metafile } from 'esbuild'
import { isScript, type ClientFile } from './find.js'

/** esbuild's name for a file keeps the `?` or `#` part of its import. */
const SHEET = /\.css(?:[?# ].*)?$/i
/** The class names of a CSS module hold only in the build that made its script. */
const PLAIN_SHEET = /(?<!\.module)\.css$/i

/** For each script that has a sheet in common with another client file, the real paths of all its sheets, in order. */
export function commonSheets (
  entries: readonly ClientFile[],
  importedBy: (script: ClientFile) => readonly string[]
): Map<ClientFile, readonly string[]> {
  const lists = entries.map(entry => ({ entry, sheets: isScript(entry) ? importedBy(entry) : [entry.location] }))
  const repeated = repeatedIn(lists.flatMap(({ sheets }) => sheets))

  const common = new Map<ClientFile, readonly string[]>()
  for (const { entry, sheets } of lists) {
    const sharesOne = sheets.some(location => repeated.has(location))
    const canBuildApart = sheets.every(location => PLAIN_SHEET.test(location))
    if (isScript(entry) && sharesOne && canBuildApart) common.set(entry, sheets)
  }
  return common
}

/** The real paths of the sheets that a script imports, itself or through other scripts. */
export function importedSheets (script: string, { inputs }: Metafile, root: string): string[] {
  const seen = new Set<string>()
  const sheets: string[] = []

  function visit (name: string): void {
    const input = inputs[name]
    if (input === undefined || seen.has(name)) return
    seen.add(name)

    if (SHEET.test(name)) {
      sheets.push(resolve(root, name))
    } else {
      for (const { path } of input.imports) visit(path)
    }
  }

  visit(script)
  return sheets
}

function repeatedIn (locations: string[]): Set<string> {
  const seen = new Set<string>()
  const repeated = new Set<string>()

  for (const location of locations) {
    if (seen.has(location)) repeated.add(location)
    seen.add(location)
  }
  return repeated
}
