// Deals with other copies of Nunjucks in the process, as there are when the app depends on another version.
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { isSafe } from '../html/markup.js'
import { hasJinjaCompat, stock, type Environment, type Filter } from '../template/parse/nunjucks.js'

type Runtime = typeof stock.runtime

const RUNTIME_FILE = /[\\/]nunjucks[^\\/]*[\\/]src[\\/]runtime\.js$/

/** The filters of Nunjucks that treat a safe string in another way than other text. */
const KNOW_SAFETY = [
  'capitalize', 'center', 'e', 'escape', 'length', 'nl2br', 'replace', 'string', 'striptags', 'title', 'truncate'
]

/** Makes the built-in filters and tests take the `SafeString` of another copy for ours, if there is such a copy. */
export function acceptOtherSafeStrings (env: Environment, given: unknown): void {
  const runtimes = [runtimeOf(given) ?? stock.runtime, ...loadedRuntimes()]
  if (runtimes.every(runtime => runtime === stock.runtime)) return

  for (const name of KNOW_SAFETY) env.filters[name] = withOwnSafeString(env.filters[name]!)
  env.tests.escaped = withOwnSafeString(env.tests.escaped!)
}

/** A warning if the app has installed Jinja compat where our templates cannot get it. */
export function jinjaCompatWarning (given: unknown): string | undefined {
  const named = runtimeOf(given)
  const runtimes = named === undefined ? loadedRuntimes() : [named]
  if (hasJinjaCompat() || !runtimes.some(runtime => hasJinjaCompat(runtime))) return undefined

  return '`installJinjaCompat()` was called on another copy of Nunjucks, so it does not hold for these views. ' +
    'Depend on nunjucks 3.2.4, and see with `npm ls nunjucks` that there is one copy.'
}

function runtimeOf (nunjucks: unknown): Runtime | undefined {
  const { runtime }: { runtime?: Runtime } = Object(nunjucks)
  return typeof runtime?.memberLookup === 'function' ? runtime : undefined
}

/** Those of all copies that Node has loaded. */
function loadedRuntimes (): Runtime[] {
  const { cache } = createRequire(resolve('index.js'))
  const files = Object.keys(cache).filter(path => RUNTIME_FILE.test(path))
  return files.flatMap(path => runtimeOf({ runtime: cache[path]?.exports }) ?? [])
}

function withOwnSafeString (filter: Filter): Filter {
  const { SafeString } = stock.runtime

  return function (value, ...rest) {
    const isForeign = !(value instanceof SafeString) && isSafe(value)
    return filter.call(this, isForeign ? new SafeString(value.toString()) : value, ...rest)
  }
}
