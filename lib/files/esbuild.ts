// Loads esbuild when it is first needed, and turns its failures into errors with a file and a line.
import type * as Esbuild from 'esbuild'
import { fault, isFault, messageOf, type TagHelpersError } from '../support/errors.js'
import { bundledError, isBundled } from '../support/own-files.js'
import type { Source } from '../template/parse/source.js'

export function loadEsbuild (): Promise<typeof Esbuild> {
  return import('esbuild')
}

/** `sourceOf` gives the file that esbuild has this name for. */
export function buildError (thrown: unknown, sourceOf: (file: string) => Source): TagHelpersError {
  if (isFault(thrown)) return thrown

  const [first, ...others] = (thrown as Partial<Esbuild.BuildFailure>).errors ?? []
  if (first === undefined) {
    if (isBundled) return bundledError('the program of esbuild', thrown)
    const problem = `esbuild did not run: ${messageOf(thrown)}`
    return fault('FST_TH_ASSET_BUILD', problem, 'Install the package again, on this platform.', thrown)
  }

  // One of our plugins has thrown it.
  if (isFault(first.detail)) return first.detail

  const error = compileError(first.text, others.length, thrown)
  if (first.location === null) return error

  // esbuild counts a column in bytes.
  const { file, line, column, lineText } = first.location
  const before = Buffer.from(lineText).toString('utf8', 0, column)
  return sourceOf(file).errorAt({ lineno: line - 1, colno: before.length }, error)
}

function compileError (text: string, otherErrors: number, cause: unknown): TagHelpersError {
  const more = otherErrors === 0 ? '' : ` (and ${otherErrors} more)`
  const problem = `The file does not compile: ${text.replace(/\.$/, '')}${more}.`
  const fix = text.startsWith('Could not resolve')
    ? 'Correct the path, or install the package.'
    : 'Correct the code here.'

  return fault('FST_TH_ASSET_BUILD', problem, fix, cause)
}
