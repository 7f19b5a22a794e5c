// What one Fastify context has registered.
import { AssetSystem } from '../assets/system.js'
import type { Host } from '../files/public-files.js'
import { fault } from '../support/errors.js'
import type { Settings } from './options.js'
import { registrarFor, type Registrar, type Registration } from './registrar.js'
import { Views } from './views.js'

/** A context that registers the plugin twice, under two `propertyName`s, has two `views` and one of all else. */
export class Suite {
  readonly views: Views[] = []
  readonly assets: AssetSystem
  readonly api: Registrar
  /** Kept for views that are added later. */
  readonly #registrations: Registration[] = []

  constructor ({ given, production, limits }: Settings, host?: Host) {
    this.assets = new AssetSystem(given.assets ?? {}, production, limits.assets, host)
    this.api = registrarFor(this.assets.libraries, registration => this.register(registration))
  }

  /** Adds something to each set of views, also to those that come later. */
  register (registration: Registration): void {
    this.views.forEach(registration)
    this.#registrations.push(registration)
  }

  addViews (settings: Settings): Views {
    const { libraries = {}, ...others } = settings.given.assets ?? {}
    const [other] = Object.keys(others)
    if (this.views.length > 0 && other !== undefined) {
      const problem = `The option \`assets.${other}\` is given to a second registration in one context.`
      throw fault('FST_TH_OPTION', problem, 'Give it to the first; they share their assets.')
    }

    const views = new Views(settings, this.assets)
    this.views.push(views)

    for (const [name, spec] of Object.entries(libraries)) this.assets.libraries.add(name, spec)
    for (const registration of this.#registrations) registration(views)
    return views
  }

  /** Fails on what can be known to be wrong once all plugins have registered. */
  verify (): void {
    this.assets.libraries.verify()

    const all = this.views.map(({ components }) => components)
    const first = all[0]!
    const orphan = first.orphans().find(name => all.every(components => components.orphans().includes(name)))
    if (orphan !== undefined) throw first.notFound(orphan)
  }
}
