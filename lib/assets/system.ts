// What all requests of one Fastify context share: the libraries, the files, and the orders that were worked out.
import { FILE_OPTIONS, type FileOptions } from '../files/options.js'
import { PublicFiles, type Host } from '../files/public-files.js'
import { object, shape } from '../support/checks.js'
import type { Engine } from '../template/engine.js'
import type { BlockOptions } from './declare/declaration.js'
import { Libraries, type LibrarySpec } from './declare/libraries.js'
import { Planner } from './order/planner.js'
import { Bundles } from './print/bundles.js'

/** The plugin's `assets` option. */
export interface AssetsOptions extends FileOptions {
  /** Sets of files that templates and routes can need, by name. */
  libraries?: Record<string, LibrarySpec>
}

export const assetsOptions = shape({ libraries: object, ...FILE_OPTIONS })

export class AssetSystem {
  readonly libraries = new Libraries(() => this.#invalidate())
  readonly planner = new Planner(this.libraries)
  readonly files: PublicFiles
  readonly bundles: Bundles
  readonly #engines: Engine[] = []

  /** `limit` is how many distinct items a request may have. */
  constructor (readonly options: AssetsOptions, readonly production: boolean, readonly limit: number, host?: Host) {
    this.files = new PublicFiles(options, production, host)
    this.bundles = new Bundles(this.files.store)
  }

  /** Runs when the app is ready. In production it leaves nothing to read or build for a request. */
  async start (): Promise<void> {
    const libraries = this.libraries.all()

    await this.files.build()
    if (this.production) await this.bundles.build(libraries)
    this.files.publish()
  }

  /** Each registration in the context has an engine. */
  attach (engine: Engine): void {
    this.#engines.push(engine)
    this.files.attach(engine)
    engine.onInvalidate.push(() => this.planner.clear())
  }

  /** Gives `options` back, unless it needs a library that is not there. */
  verified (options: BlockOptions): BlockOptions {
    for (const name of options.needs) this.libraries.get(name)
    return options
  }

  #invalidate (): void {
    for (const engine of this.#engines) engine.invalidate()
  }
}
