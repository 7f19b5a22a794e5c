// Checks the files that pages load: those that URLs name, and the client code beside templates.
import type { FastifyInstance } from 'fastify'
import { verifyUrl } from '../../assets/files/version.js'
import type { AssetSystem } from '../../assets/system.js'
import type { TagHelpersError } from '../../errors.js'
import type { Views } from '../../views.js'
import type { Findings } from './problems.js'

/** Gives a function that fails on a local URL which is neither a file nor a route of the app, as `/config.js` may be. */
export function urlVerifier (app: FastifyInstance, { delivery }: AssetSystem): (url: unknown) => void {
  return url => {
    try {
      verifyUrl(delivery.store, url)
    } catch (error) {
      // A route with a parameter or a wildcard takes any name, so it says nothing about this one.
      const route = app.findRoute({ method: 'GET', url: String(url) }) as { params: object } | null
      if (route === null || Object.keys(route.params).length > 0) throw error
    }
  }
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
export async function checkClientCode ({ engine, assets: { delivery } }: Views, templates: Set<string>, findings: Findings): Promise<void> {
  const { client } = delivery
  client.refresh()
  const files = new Set([...templates].flatMap(path => client.files.beside(engine, path)))
  await Promise.all([...files].map(file => client.require([file]).catch((error: TagHelpersError) => {
    findings.add(error, engine.loader.nameOf(file.location), error.template === undefined ? file.location : undefined)
  })))
}
