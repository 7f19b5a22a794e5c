// The page's loader, which has fetched this script.
import { shared } from '../keys.js'
import type { Loader } from '../loader.js'

export const loader = shared('loader', (): Loader => {
  throw new Error('The script for Turbo needs the loader.')
})
