// `request.memo`: one load for a key in a request, however many ask.
import { show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import { abandon } from '../support/promises.js'

const memos = new WeakMap<object, Map<unknown, unknown>>()

export function memo<T> (request: object, key: unknown, load: () => T): T {
  if (typeof load !== 'function') {
    throw fault('FST_TH_ARGUMENT', `\`request.memo\` was given ${show(load)} to load with.`, 'Give a function.')
  }

  const values = getOrMake(memos, request, () => new Map())
  if (values.has(key)) return values.get(key) as T

  const value = load()
  // Whoever awaits it still gets the rejection.
  abandon(value)

  values.set(key, value)
  return value
}
