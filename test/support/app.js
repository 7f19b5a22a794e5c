// Builds real Fastify apps on templates in a temporary folder.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'

export function writeFiles (root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
}

/** A folder with these files, by path, that is removed when the test ends. */
export function folderWith (t, files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'tag-helpers-')))
  t.teardown(() => rmSync(root, { recursive: true, force: true }))
  writeFiles(root, files)
  return root
}

/** An app with the plugin registered on a folder of these templates. `app.root` is that folder. */
export async function appWith (t, files = {}, options = {}, serverOptions = {}) {
  const root = folderWith(t, files)
  const app = Fastify({ forceCloseConnections: true, ...serverOptions })
  t.teardown(() => app.close())
  app.decorate('root', root)
  await app.register(tagHelpers, { root, ...options })
  return app
}

/** Listens on loopback, and gives the origin. */
export function listen (app) {
  return app.listen({ host: '127.0.0.1', port: 0 })
}

/** The error that a promise rejects with. */
export function failure (promise) {
  return promise.then(result => { throw new Error(`Expected a failure, got ${JSON.stringify(result)}`) }, error => error)
}
