// The `request.memo` of a page's cached parts. What the page has loaded may be one visitor's, so it is not in here.
import { memo } from '../app/memo.js'
import { after } from '../support/promises.js'

/** What a part has come to depend on so far. */
export interface Dependencies {
  /** Those given to `dependsOn`, in order. */
  readonly tags: string[]
  readonly facts: Set<string>
}

/** Adds what a value depends on to a part that uses it. Call it when the value has loaded. */
export type Inherit = (part: Dependencies) => void

export class SharedMemo {
  readonly #inherits = new Map<unknown, Inherit>()

  /** Only one part runs `load`, so only that one hears of its `dependsOn`. The others must inherit. */
  get<T> (key: unknown, load: () => T, asker: Dependencies): { value: T, inherit: Inherit | undefined } {
    const inherit = this.#inherits.get(key)
    const first = asker.tags.length
    const value = memo(this, key, load)
    if (inherit !== undefined) return { value, inherit }

    let end: number | undefined
    const ended = value instanceof Promise ? value.catch(() => {}) : undefined
    void after(ended, () => { end = asker.tags.length })

    this.#inherits.set(key, ({ tags, facts }) => {
      for (const tag of asker.tags.slice(first, end)) tags.push(tag)
      for (const fact of asker.facts) facts.add(fact)
    })
    return { value, inherit: undefined }
  }
}
