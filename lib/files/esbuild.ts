// Loads esbuild when it is first needed, and turns its failures into errors with a file and a line.
import type * as Esbuild from 'esbuild'
import { fault, isFault, messageOf, type TagHelpersError } from '../support/errors.js'
import { Source } from '../template/parse/source.js'

export function loadEsbuild (): Promise<typeof Esbuild> {
  return import('esbuild')
}

/** `sourceOf` gives the file that esbuild has this name for. */
export function buildError (thrown: unknown, sourceOf: (file: string) => Source): TagHelpersError {
  const [first, ...others] = (thrown as Partial<Esbuild.BuildFailure>).errors ?? []
  if (isFault(thrown)) return thrown
  if (isFault(first?.detail)) return first.detail
  if (first === undefined) return fault('FST_TH_ASSET_BUILD', `esbuild did not run: ${messageOf(thrown)}`, 'Install the package again, on this platform.', thrown)
  const more = others.length === 0 ? '' : ` (and ${others.length} more)`
  const fix = first.text.startsWith('Could not resolve') ? 'Correct the path, or install the package.' : 'Correct the code here.'
  const error = fault('FST_TH_ASSET_BUILD', `The file does not compile: ${first.text.replace(/\.$/, '')}${more}.`, fix, thrown)
  if (first.location === null) return error
  const { file, line, column, lineText } = first.location
  // esbuild counts a column in bytes.
  return sourceOf(file).errorAt({ lineno: line - 1, colno: Buffer.from(lineText).toString('utf8', 0, column).length }, error)
}
