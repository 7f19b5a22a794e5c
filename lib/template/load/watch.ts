// Notices, outside production, that a file which something was made from has changed.
import { readFileSync, statSync, type Stats } from 'node:fs'

/** A file that changed this recently can change again and keep its times, so its bytes are compared too. */
const RECENT_MS = 2000
/** Names can come from users. Past this many, forgetting all is cheaper than checking all. */
const MAX_PROBES = 20_000

export class Watch {
  readonly #probes = new Map<string, () => boolean>()

  constructor (readonly enabled: boolean) {}

  /** Counts it as a change when `read` no longer gives what it gives now. */
  value (key: string, read: () => unknown): void {
    if (!this.enabled || this.#probes.has(key)) return
    const first = read()
    this.#probes.set(key, () => read() === first)
  }

  /** Counts it as a change when `hasChanged` says so. */
  test (key: string, hasChanged: () => boolean): void {
    if (this.enabled) this.#probes.set(key, () => !hasChanged())
  }

  /** Counts it as a change when this file is edited, added or removed. Call it before reading the file. */
  file (path: string): void {
    if (!this.enabled || this.#probes.has(path)) return
    const first = stamp(path)
    let bytes = first.recent ? bytesOf(path) : undefined
    this.#probes.set(path, () => {
      const now = stamp(path)
      if (now.text !== first.text) return false
      if (bytes !== undefined && bytesOf(path)?.equals(bytes) !== true) return false

      if (!now.recent) bytes = undefined
      return true
    })
  }

  changed (): boolean {
    for (const same of this.#probes.values()) if (!same()) return true
    return this.#probes.size > MAX_PROBES
  }

  clear (): void {
    this.#probes.clear()
  }
}

/** Differs once a file has changed. */
export function stampOf ({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${ctimeMs}`
}

function stamp (path: string): { text: string, recent: boolean } {
  try {
    const stats = statSync(path)
    return { text: stampOf(stats), recent: Date.now() - stats.ctimeMs < RECENT_MS }
  } catch {
    return { text: 'missing', recent: false }
  }
}

function bytesOf (path: string): Buffer | undefined {
  try {
    return readFileSync(path)
  } catch {
    return undefined
  }
}
