// What all requests of one Fastify context share: the libraries, the files, and the orders that were worked out.
import { object, shape } from '../checks.js'
import type { Engine } from '../template/engine.js'
import type { Placing } from './declaration.js'
import { Delivery, type Host } from './delivery.js'
import { FILE_OPTIONS, type FileOptions } from './files/options.js'
import { Libraries, type LibrarySpec } from './libraries.js'
import { Planner } from './planner.js'

/** The plugin's `assets` option. */
export interface AssetsOptions extends FileOptions {
  /** Sets of files that templates and routes can need, by name. */
  libraries?: Record<string, LibrarySpec>
}

export const assetsOptions = shape({ libraries: object, ...FILE_OPTIONS })

export class AssetSystem {
  readonly libraries = new Libraries(() => this.#invalidate())
  readonly planner = new Planner(this.libraries)
  readonly delivery: Delivery
  readonly #engines: Engine[] = []

  /** `limit` is how many distinct items a request may have. */
  constructor (readonly options: AssetsOptions, readonly production: boolean, readonly limit: number, host?: Host) {
    this.delivery = new Delivery(options, production, host)
  }

  /** Each registration in the context has an engine. */
  attach (engine: Engine): void {
    this.#engines.push(engine)
    this.delivery.attach(engine)
    engine.onInvalidate.push(() => this.planner.clear())
  }

  /** Gives `placing` back, unless it needs a library that is not there. */
  verified (placing: Placing): Placing {
    for (const name of placing.needs) this.libraries.get(name)
    return placing
  }

  #invalidate (): void {
    for (const engine of this.#engines) engine.invalidate()
  }
}
