// The prefix of the `uid`s in a reply. It is random, but for a view test, whose pages must repeat from run to run.

/** For each request of a view test, how many of its renders had ids. */
const repeatable = new WeakMap<object, number>()

/** `own` is the random prefix that the render gave its ids. */
export function idPrefixFor (request: object | undefined, own: string): string {
  if (request === undefined || !repeatable.has(request)) return own

  const count = repeatable.get(request)! + 1
  repeatable.set(request, count)
  return `u${count}`
}

export function repeatUids (request: object): void {
  repeatable.set(request, 0)
}
