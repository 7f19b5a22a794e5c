// Short random texts, which each render needs.
import { randomFillSync } from 'node:crypto'

/** Gives a function that makes texts of `length` characters from an alphabet of 32. It asks the system for many at once. */
export function randomTexts (alphabet: Uint8Array, length: number): () => string {
  const pool = Buffer.alloc(length * 512)
  let used = pool.length
  return () => {
    if (used === pool.length) {
      randomFillSync(pool)
      for (let index = 0; index < pool.length; index++) pool[index] = alphabet[pool[index]! & 31]!
      used = 0
    }
    return pool.toString('latin1', used, used += length)
  }
}
