// What the cache asks of the place where its entries lie.
//
// Each invalidation takes the next number of one clock, and gives it to its tags. An entry has the clock's reading from
// before its data was read, and counts only while none of its tags has a later one. So an invalidation that comes
// during a render is not lost.
import type { Entry } from '../entry/entry.js'

/** A reading of the clock. A store that has lost its clock starts a new epoch, in which nothing older counts. */
export interface Clock {
  readonly epoch: string
  readonly count: number
}

/** Says that the entry lies under a longer key, which has these facts about the request too. */
export interface Redirect {
  readonly redirect: readonly string[]
  readonly tags: readonly string[]
  readonly keptUntil: number
}

export type Stored = Entry | Redirect

export interface Found {
  readonly clock: Clock
  readonly stored: Stored | undefined
}

/** Undefined says that the store did not answer. Such a promise never rejects. */
export type Answer<T> = T | undefined | Promise<T | undefined>

export interface Store {
  read (key: string): Answer<Found>
  /** Gives the clock's present reading, unless a tag has been invalidated `since`. Then it stores nothing. */
  write (key: string, stored: Stored, since: Clock): Answer<Clock>
  invalidate (tags: readonly string[]): void | Promise<void>
  close? (): void
}

/** Whether what was right at the reading `known` was right at `wanted` too. */
export function covers (known: Clock | undefined, wanted: Clock): boolean {
  return known?.epoch === wanted.epoch && known.count >= wanted.count
}
