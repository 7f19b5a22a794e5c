// Finds the files that the package ships beside its code: templates, style sheets and code for the browser.
import { fileURLToPath } from 'node:url'
import { fault, type TagHelpersError } from './errors.js'

/** In a bundle this is the URL of the bundle, or nothing at all if that is CommonJS. */
const here: string | undefined = import.meta.url

/** A bundler has copied the package's code into another file, and has left the other files behind. */
export const isBundled = !/\/lib\/support\/own-files\.js(?:\?|$)/.test(here ?? '')

/** The absolute path for a path below `lib/`. */
export function ownPath (path: string): string {
  if (isBundled) throw bundledError(`its own lib/${path}`)
  return fileURLToPath(new URL(`../${path}`, here))
}

export function bundledError (needed: string, cause?: unknown): TagHelpersError {
  return fault(
    'FST_TH_BUNDLED',
    `fastify-tag-helpers is bundled into the server's file, where it cannot reach ${needed}.`,
    'Keep the package external, as with esbuild\'s `--external:fastify-tag-helpers`, and install it beside the bundle.',
    cause
  )
}
