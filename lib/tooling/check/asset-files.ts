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

/** Throws for a local URL at which nothing is served. */
export type UrlVerifier = (url: unknown) => void

/** A URL may name an asset file, or a route of the app, as `/config.js` may. */
export function urlVerifier (app: FastifyInstance, { files }: AssetSystem): UrlVerifier {
  return url => {
    try {
      verifyUrl(files.store, url)
    } catch (error) {
      if (!isServedByRoute(app, files.store, String(url))) throw error
    }
  }
}

function isServedByRoute (app: FastifyInstance, store: Store, url: string): boolean {
  const route = app.findRoute({ method: 'GET', url })
  if (route === null) return false

  const values = Object.values(route.params).map(String)
  if (values.length === 0) return true

  // A route like `/*` takes any name, so it proves nothing.
  const folder = firstSegment(store.urls.target(url)!.path)
  if (values.some(value => firstSegment(value.replace(/^\//, '')) === folder)) return false

  // One like `/vendor/*` answers for its folder, unless `assets.root` has that folder too.
  return !store.base.folders.some(({ root }) => isFolder(join(root, folder)))
}

function firstSegment (path: string): string {
  return path.split('/')[0] ?? ''
}

export function checkLibraries ({ libraries }: AssetSystem, verify: UrlVerifier, findings: Findings): void {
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
export async function checkClientCode (views: Views, templates: Set<string>, findings: Findings): Promise<void> {
  const { engine, assets } = views
  const { client } = assets.files
  client.refresh()

  const files = new Set([...templates].flatMap(path => client.files.beside(engine, path)))
  const builds = [...files].map(file => client.require([file]).catch((error: TagHelpersError) => {
    const path = error.template === undefined ? file.location : undefined
    findings.add(error, engine.loader.nameOf(file.location), path)
  }))
  await Promise.all(builds)
}
