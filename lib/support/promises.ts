// Promises, and what only looks like one.

export function isThenable (value: unknown): value is PromiseLike<unknown> {
  const candidate = value as Partial<PromiseLike<unknown>> | null | undefined
  return typeof candidate?.then === 'function'
}

/** Runs `next` at once, unless `value` is a promise. */
export function after<T, R> (value: T | Promise<T>, next: (value: T) => R | Promise<R>): R | Promise<R> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** For a promise that perhaps nobody will wait for. One that rejects unseen would end the process. */
export function abandon (value: unknown): void {
  if (value instanceof Promise) value.catch(() => {})
}
