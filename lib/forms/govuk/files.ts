// Finds govuk-frontend, and serves its style sheet, script, fonts and icons below a URL that has their hash.
//
// Its sheet and its manifest name the other files by fixed paths, so they all share one hash.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type { FastifyInstance } from 'fastify'
import mime from 'mime'
import { IMMUTABLE, keepCookiesPrivate } from '../../files/caching.js'
import { fault } from '../../support/errors.js'
import { ownPath } from '../../support/own-files.js'

export const SHEET = 'govuk-frontend.min.css'
export const START = 'start.js'

const INSTALL = 'Run `npm install govuk-frontend@6`.'
const SCRIPT = 'govuk-frontend.min.js'

/** A file, so that no policy has to allow inline code. It sets the classes in case the template's own was blocked. */
const START_CODE = `import { initAll } from './${SCRIPT}'
document.body.classList.add('js-enabled', 'govuk-frontend-supported')
initAll()
`

/** The folder of the package. Our peer range is open, so that an app on an older one can use all but this plugin. */
export function findPackage (): string {
  const manifest = resolveFrom(ownPath('forms')) ?? resolveFrom(process.cwd())
  if (manifest === undefined) throw fault('FST_TH_REGISTRATION', 'The GOV.UK plugin needs govuk-frontend.', INSTALL)

  const { version } = JSON.parse(readFileSync(manifest, 'utf8'))
  if (String(version).startsWith('6.')) return dirname(manifest)

  throw fault('FST_TH_REGISTRATION', `The GOV.UK plugin needs govuk-frontend 6, and found ${version}.`, INSTALL)
}

function resolveFrom (folder: string): string | undefined {
  try {
    return createRequire(join(folder, 'index.js')).resolve('govuk-frontend/package.json')
  } catch {
    return undefined
  }
}

/** Gives the URL of the folder. */
export function serveFiles (app: FastifyInstance, folder: string): string {
  const files = readFiles(folder)
  const hash = createHash('sha256')
  for (const [path, bytes] of files) hash.update(path).update(bytes)

  const base = `/_govuk/${hash.digest('hex').slice(0, 12)}`
  const url = `${base}/*`

  // A sibling context with the same prefix may have the route already.
  if (!app.hasRoute({ method: 'GET', url: app.prefix + url })) {
    const schema: object = { hide: true }

    app.get<{ Params: { '*': string } }>(url, { schema, onSend: keepCookiesPrivate }, async (request, reply) => {
      const path = request.params['*']
      const bytes = files.get(path)
      if (bytes === undefined) return reply.callNotFound()

      const type = mime.getType(path) ?? 'application/octet-stream'
      reply.type(type.startsWith('text/') ? `${type}; charset=utf-8` : type)
      return reply.header('cache-control', IMMUTABLE).send(bytes)
    })
  }

  // Any value fits a parameter of the prefix.
  return app.prefix.replace(/:[^/]+/g, '_').replace(/\/$/, '') + base
}

function readFiles (folder: string): Map<string, Buffer> {
  const read = (path: string): Buffer => readFileSync(join(folder, path))
  const withoutMap = (path: string): string => read(path).toString().replace(/\/[*/]# sourceMappingURL=.*/, '')

  const assets = readdirSync(join(folder, 'assets'), { recursive: true, encoding: 'utf8' })
    .map(name => `assets/${name.replaceAll('\\', '/')}`)
    .filter(path => statSync(join(folder, path)).isFile())
    .sort()

  return new Map([
    [SHEET, Buffer.from(withoutMap(SHEET).replaceAll('url(/assets/', 'url(assets/'))],
    [SCRIPT, Buffer.from(withoutMap(SCRIPT))],
    [START, Buffer.from(START_CODE)],
    ...assets.map(path => [path, read(path)] as const)
  ])
}
