// Promises, and what only looks like one.

export function isThenable (value: unknown): value is PromiseLike<unknown> {
  const candidate = value as Partial<PromiseLike<unknown>> | null | undefined
  return typeof candidate?.then === 'function'
}
