// A stretch of a page that fills at its own pace. What is declared in it, and the ids that it gives
// out, depend on its place in the page and not on when it runs.

export class Part {
  /** What tags declared here, and the branches that began between, in order. */
  readonly #entries: object[] = []
  #branches = 0
  #ids = 0
  #path: string | undefined
  #discarded = false
  readonly depth: number

  constructor (private readonly parent?: Part, private readonly index = 0) {
    this.depth = parent === undefined ? 0 : parent.depth + 1
  }

  get counts (): boolean {
    return !this.#discarded && this.parent?.counts !== false
  }

  /** What is declared here, now or later, no longer counts. */
  discard (): void {
    this.#discarded = true
  }

  declare (entry: object): void {
    this.#entries.push(entry)
  }

  fork (): Part {
    const branch = this.aside()
    this.#entries.push(branch)
    return branch
  }

  /** A branch whose declarations count only if its owner asks for them. */
  aside (): Part {
    return new Part(this, ++this.#branches)
  }

  /** Unique in the render. */
  nextId (): string {
    return this.#prefix() + ++this.#ids
  }

  /** All that was declared here and below, in the order of the page. */
  declarations (): object[] {
    return this.#branches === 0 && !this.#discarded ? this.#entries.slice() : this.#collect([])
  }

  #collect (into: object[]): object[] {
    if (this.#discarded) return into
    for (const entry of this.#entries) {
      if (entry instanceof Part) entry.#collect(into)
      else into.push(entry)
    }
    return into
  }

  #prefix (): string {
    return (this.#path ??= this.parent === undefined ? '-' : `${this.parent.#prefix()}${this.index}-`)
  }
}
