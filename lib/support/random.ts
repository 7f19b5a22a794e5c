// Short random texts, which each render needs.
import { randomFillSync } from 'node:crypto'

/** Asking the system for random bytes is slow, so it is asked for this many texts at once. */
const TEXTS_AT_ONCE = 512

/** Digits, which come through escaping and a change of letter case as they are. */
export const newToken = randomTexts(Buffer.from('01234567'.repeat(4)), 24)

/** Gives a function that makes texts of `length` characters from an alphabet of 32. */
export function randomTexts (alphabet: Uint8Array, length: number): () => string {
  const pool = Buffer.alloc(length * TEXTS_AT_ONCE)
  let used = pool.length

  return () => {
    if (used === pool.length) {
      fillWithLetters(pool, alphabet)
      used = 0
    }

    const start = used
    used += length
    return pool.toString('latin1', start, used)
  }
}

function fillWithLetters (pool: Buffer, alphabet: Uint8Array): void {
  randomFillSync(pool)
  for (let index = 0; index < pool.length; index++) {
    const letter = pool[index]! & 31
    pool[index] = alphabet[letter]!
  }
}
