// The start of the `uid`s of one render.
import { randomFillSync } from 'node:crypto'

const LETTERS = Buffer.from('abcdefghijklmnopqrstuvwxyz234567')
const LENGTH = 8
const pool = Buffer.alloc(LENGTH * 512)
let used = pool.length

/** For each request whose ids must repeat from run to run, how many renders have asked. */
const repeatable = new WeakMap<object, number>()

/** A fragment knows nothing of the page that it will be put into, so only chance keeps their ids apart. */
export function uidPrefix (request: object | undefined): string {
  const count = request && repeatable.get(request)
  if (count !== undefined) {
    repeatable.set(request!, count + 1)
    return `u${count}`
  }
  if (used === pool.length) {
    randomFillSync(pool)
    for (let index = 0; index < pool.length; index++) pool[index] = LETTERS[pool[index]! & 31]!
    used = 0
  }
  return `u${pool.toString('latin1', used, used += LENGTH)}`
}

export function repeatUids (request: object): void {
  repeatable.set(request, 1)
}
