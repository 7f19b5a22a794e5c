// The start of the `uid`s of one render.
import { randomTexts } from '../support/random.js'

const randomId = randomTexts(Buffer.from('abcdefghijklmnopqrstuvwxyz234567'), 8)

/** For each request whose ids must repeat from run to run, how many renders have asked. */
const repeatable = new WeakMap<object, number>()

/** A fragment knows nothing of the page that it will be put into, so only chance keeps their ids apart. */
export function uidPrefix (request: object | undefined): string {
  const count = request && repeatable.get(request)
  if (count !== undefined) {
    repeatable.set(request!, count + 1)
    return `u${count}`
  }
  return `u${randomId()}`
}

export function repeatUids (request: object): void {
  repeatable.set(request, 1)
}
