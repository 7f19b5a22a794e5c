// What a route says about its assets.
import { listOf, number, recordOf, shape, text } from '../../support/checks.js'
import { fault, isFault } from '../../support/errors.js'
import type { Libraries } from './libraries.js'

/** A route's `config.assets`. */
export interface RouteAssets {
  /** Libraries that each page of this route gets. */
  needs?: string[]
  /** By URL or library. Each replaces the priority that templates gave. */
  priorities?: Record<string, number>
  /** URLs and libraries to leave out. */
  exclude?: string[]
}

const routeAssets = shape({
  needs: listOf(text),
  priorities: recordOf(number),
  exclude: listOf(text)
})

/** `label` names the route in an error. */
export function verifyRoute (config: RouteAssets, libraries: Libraries, label: string): void {
  try {
    routeAssets(config, 'config.assets')
  } catch (error) {
    if (!isFault(error)) throw error
    throw fault(error.code, `${label}: ${error.problem}`, error.fix)
  }

  const { needs = [], priorities = {}, exclude = [] } = config
  const named = [...Object.keys(priorities), ...exclude].filter(isLibraryName)
  for (const name of [...needs, ...named]) libraries.get(name, label)
}

/** What has neither a dot nor a slash is no URL, so it must be a library. */
function isLibraryName (name: string): boolean {
  return !/[./]/.test(name)
}
