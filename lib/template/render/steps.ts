// Compiled code runs synchronously. Code that may have to wait is a generator, which yields a promise.
import type { Callback } from '../parse/nunjucks.js'

export type Steps<T = string> = Generator<PromiseLike<unknown>, T, unknown>

/** What compiled code gives: its text, or the steps to it. */
export type Output = string | Steps

export function * stepsOf (output: Output): Steps {
  return typeof output === 'string' ? output : yield * output
}

/** Steps that give what a promise gives. */
export function * awaited<T> (promise: PromiseLike<T>): Steps<T> {
  return (yield promise) as T
}

/** Steps that wait for a callback, unless it is called at once. */
export function * callback<T> (start: (done: Callback<T>) => void): Steps<T> {
  let outcome: { error: unknown, result: T | undefined } | undefined
  let wake: ((value: unknown) => void) | undefined

  start((error, result) => {
    outcome ??= { error, result }
    wake?.(undefined)
  })
  if (outcome === undefined) yield new Promise(resolve => { wake = resolve })

  const { error, result } = outcome!
  if (error) throw error
  return result as T
}

/** The steps of an output that can begin only once something is loaded. */
export function * afterLoading<T> (loading: PromiseLike<T>, start: (loaded: T) => Output): Steps {
  return yield * stepsOf(start(yield * awaited(loading)))
}
