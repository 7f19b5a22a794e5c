// Keeps the state that open pages are told. It asks the same watches as a request does, and so needs no file events.
import type { Suite } from '../../../app/suite.js'
import type { State } from '../../../browser/reload/state.js'
import type { PublicFiles } from '../../../files/public-files.js'
import { getOrMake } from '../../../support/maps.js'
import type { Engine } from '../../../template/engine.js'
import { ServedFiles } from './files.js'

export class Changes {
  #version = Date.now()
  readonly #engines = new Set<Engine>()
  readonly #served = new Map<PublicFiles, ServedFiles>()
  #checking: Promise<void> | undefined
  #isFailing = false

  get version (): number {
    return this.#version
  }

  get state (): State {
    return { version: this.#version, sheets: [...this.#served.values()].flatMap(served => served.changedSheets()) }
  }

  /** From now on, looks at all that the pages of this context have used. */
  follow ({ views, assets: { files } }: Suite): void {
    getOrMake(this.#served, files, () => new ServedFiles(files)).note()

    for (const { engine } of views.filter(view => !this.#engines.has(view.engine))) {
      this.#engines.add(engine)
      engine.onInvalidate.push(() => this.#advance())
    }
  }

  /** It never rejects. */
  check (): Promise<void> {
    this.#checking ??= this.#check().finally(() => {
      this.#checking = undefined
    })
    return this.#checking
  }

  async #check (): Promise<void> {
    const wasFailing = this.#isFailing

    try {
      for (const engine of this.#engines) engine.refresh()
      for (const served of this.#served.values()) {
        if (await served.check()) this.#advance()
      }
      this.#isFailing = false
    } catch {
      // A file cannot be read, say. The page's own request will show that.
      this.#isFailing = true
    }

    if (this.#isFailing !== wasFailing) this.#advance()
  }

  #advance (): void {
    this.#version = Math.max(Date.now(), this.#version + 1)
  }
}
