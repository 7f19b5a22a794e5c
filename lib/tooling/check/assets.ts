// Checks the files that pages load: those that URLs name, and the client code beside templates.
import { join } from 'node:path'
import type { FastifyInstance } from 'fastify'
import type { Views } from '../../app/views.js'
import type { AssetSystem } from '../../assets/system.js'
import type { Store } from '../../files/store.js'
import { verifyUrl } from '../../helpers/version.js'
import type { TagHelpersError } from '../../support/errors.js'
import { isFolder } from '../../support/paths.js'
import type { Findings } from './problems.js'

/** Gives a function that fails on a local URL which is neither a file nor a route of the app, as `/config.js` may be. */
export function urlVerifier (app: FastifyInstance, { files }: AssetSystem): (url: unknown) => void {
  return url => {
    try {
      verifyUrl(files.store, url)
    } catch (error) {
      if (!isServed(app, files.store, String(url))) throw error
    }
  }
}

/** A route like `/vendor/*` vouches for its folder, unless `assets.root` has that folder too. One like `/*` takes any name, and vouches for none. */
function isServed (app: FastifyInstance, store: Store, url: string): boolean {
  const route = app.findRoute({ method: 'GET', url }) as { params: Record<string, string> } | null
  if (route === null) return false
  const values = Object.values(route.params)
  if (values.length === 0) return true
  const [first] = store.urls.target(url)!.path.split('/')
  return !values.some(value => value.replace(/^\//, '').split('/')[0] === first) && !store.base.folders.some(({ root }) => isFolder(join(root, first!)))
}

export function checkLibraries ({ libraries }: AssetSystem, verify: (url: unknown) => void, findings: Findings): void {
  for (const { name, scripts, styles } of libraries.all()) {
    for (const { url } of [...scripts, ...styles]) {
      try {
        verify(url)
      } catch (error) {
        findings.add(error as TagHelpersError, `assets.libraries.${name}`)
      }
    }
  }
}

/** Builds the client files beside these templates. */
export async function checkClientCode ({ engine, assets }: Views, templates: Set<string>, findings: Findings): Promise<void> {
  const { client } = assets.files
  client.refresh()
  const files = new Set([...templates].flatMap(path => client.files.beside(engine, path)))
  await Promise.all([...files].map(file => client.require([file]).catch((error: TagHelpersError) => {
    findings.add(error, engine.loader.nameOf(file.location), error.template === undefined ? file.location : undefined)
  })))
}
