// The promises that one render waits for, within its limits.
import { fault } from '../../support/errors.js'
import type { Limits } from './host.js'

type Listener = (result: unknown) => void

/** More than the parts that one helper can begin inside each other. */
const PARTS_PER_LEVEL = 8

export class Tasks {
  /** For each promise, what to call when it fails. */
  readonly #waiting = new Set<Listener>()
  readonly #timer: NodeJS.Timeout
  #deadline: number

  constructor (private readonly limits: Limits) {
    this.#deadline = performance.now() + limits.timeout
    this.#timer = setTimeout(() => this.#timeOut(), limits.timeout)
  }

  get size (): number {
    return this.#waiting.size
  }

  /** The error for one more promise, in a part of this depth, if that would pass a limit. */
  refusal (depth: number): Error | undefined {
    const { limits } = this
    // Recursion that forks at each level would fill the memory long before it got too deep.
    if (this.size >= limits.tasks) return tooManyTasks(limits.tasks)
    // Macros and includes do not count as helpers.
    if (depth > limits.depth * PARTS_PER_LEVEL) return tooDeep(limits.depth)
    // Promises that are resolved already never let the timer run.
    if (performance.now() > this.#deadline) return tooSlow(limits.timeout)
    return undefined
  }

  /** Calls one of the two listeners, once, unless `end` comes first. */
  add (promise: PromiseLike<unknown>, onValue: Listener, onError: Listener): void {
    const fail: Listener = error => {
      if (this.#waiting.delete(fail)) onError(error)
    }
    const succeed: Listener = value => {
      if (this.#waiting.delete(fail)) onValue(value)
    }

    this.#waiting.add(fail)
    Promise.resolve(promise).then(succeed, fail)
  }

  end (): void {
    this.#waiting.clear()
    clearTimeout(this.#timer)
  }

  #timeOut (): void {
    // A timer may be a little early, and what shows the error of a section must not wait with none.
    this.#deadline = 0
    for (const fail of this.#waiting) fail(tooSlow(this.limits.timeout))
  }
}

/** A promise that rejects with nobody listening would end the process. */
export function abandon (promise: PromiseLike<unknown>): void {
  Promise.resolve(promise).catch(() => {})
}

export function tooManyTasks (limit: number): Error {
  const problem = `The render waits for more than ${limit} async parts at once.`
  return fault('FST_TH_LIMIT_TASKS', problem, 'Give the recursion or loop an end, or raise `limits.tasks`.')
}

function tooDeep (limit: number): Error {
  const problem = `Async parts are nested more than ${limit} deep.`
  return fault('FST_TH_LIMIT_DEPTH', problem, 'Give the recursion an end, or raise `limits.depth`.')
}

function tooSlow (limit: number): Error {
  const problem = `The async work here did not end within ${limit} ms.`
  return fault('FST_TH_LIMIT_TIMEOUT', problem, 'Make it resolve or reject, or raise `limits.timeout`.')
}
