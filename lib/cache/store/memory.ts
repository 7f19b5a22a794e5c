// Keeps entries in this process, up to a size. It never waits.
import { LRUCache } from 'lru-cache'
import type { Clock, Found, Store, Stored } from './store.js'

interface Kept {
  readonly stored: Stored
  readonly since: number
}

const MAX_TAGS = 100_000
/** What the objects of an entry take beside its text. */
const ENTRY_BYTES = 1000

export class MemoryStore implements Store {
  readonly #entries: LRUCache<string, Kept>
  /** The count of each tag's last invalidation, the oldest first. */
  readonly #tags = new Map<string, number>()
  /** What stands for the tags that were forgotten. */
  #forgottenAt = 0
  #clock: Clock = { epoch: 'memory', count: 0 }

  constructor (maxSize: number) {
    this.#entries = new LRUCache({ maxSize })
  }

  read (key: string): Found {
    const kept = this.#entries.get(key)
    const counts = kept !== undefined && Date.now() < kept.stored.keptUntil && this.#isCurrent(kept)
    if (kept !== undefined && !counts) this.#entries.delete(key)

    return { clock: this.#clock, stored: counts ? kept.stored : undefined }
  }

  write (key: string, stored: Stored, { count }: Clock): Clock | undefined {
    if (!this.#isCurrent({ stored, since: count })) return undefined

    // The copy holds none of the larger strings that its texts were cut from.
    const text = JSON.stringify(stored)
    const size = 2 * (key.length + text.length) + ENTRY_BYTES
    this.#entries.set(key, { stored: JSON.parse(text) as Stored, since: count }, { size })
    return this.#clock
  }

  invalidate (tags: readonly string[]): void {
    const count = this.#clock.count + 1
    this.#clock = { ...this.#clock, count }

    for (const tag of tags) {
      this.#tags.delete(tag)
      this.#tags.set(tag, count)
    }
    if (this.#tags.size > MAX_TAGS) this.#forgetOldTags()
  }

  #isCurrent ({ stored, since }: Kept): boolean {
    return stored.tags.every(tag => (this.#tags.get(tag) ?? this.#forgottenAt) <= since)
  }

  #forgetOldTags (): void {
    for (const [tag, count] of this.#tags) {
      if (this.#tags.size <= MAX_TAGS / 2) return

      this.#tags.delete(tag)
      this.#forgottenAt = count
    }
  }
}
