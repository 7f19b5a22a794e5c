// An app with templates in views/ and public files in public/, and ways to read what it prints.
import { createHash } from 'node:crypto'
import { request as httpRequest } from 'node:http'
import { join } from 'node:path'
import Fastify from 'fastify'
import tagHelpers from 'fastify-tag-helpers'
import { parse } from 'parse5'
import { folderWith } from '../../support/app.js'

export const IMMUTABLE = 'public, max-age=31536000, immutable'

export function layout (body, head = '') {
  return `<!doctype html><html><head><link rel="icon" href="data:,"><styles render /><scripts render at="head" />${head}</head><body>${body}<scripts render /></body></html>`
}

export function hashOf (content) {
  return createHash('sha384').update(content).digest('hex').slice(0, 16)
}

export function integrityOf (content) {
  return `sha384-${createHash('sha384').update(content).digest('base64')}`
}

/**
 * `GET /view/NAME` renders a template with the query as its data. `files` is a folder, or its files by path.
 * Folders in `assets` are relative to it. `before` runs ahead of the plugin.
 */
export async function siteWith (t, files, { assets = {}, before, ...options } = {}) {
  const folder = typeof files === 'string' ? files : folderWith(t, { 'views/.keep': '', 'public/.keep': '', ...files })
  const warnings = []
  const stream = { write: line => warnings.push(JSON.parse(line).msg) }
  const app = Fastify({ forceCloseConnections: true, logger: { level: 'warn', stream } })
  t.teardown(() => app.close())
  const inFolder = path => path && join(folder, path)
  const roots = Object.entries(assets.themes?.roots ?? {}).map(([name, path]) => [name, inFolder(path)])
  const themes = assets.themes && { ...assets.themes, roots: Object.fromEntries(roots) }
  await before?.(app)
  await app.register(tagHelpers, {
    root: inFolder('views'),
    ...options,
    assets: { ...assets, root: inFolder('root' in assets ? assets.root : 'public'), outDir: inFolder(assets.outDir), themes }
  })
  app.get('/view/:name', (request, reply) => reply.viewAsync(request.params.name, { ...request.query }))
  app.decorate('folder', folder).decorate('warnings', warnings)
  return app
}

/** The elements of some HTML as a parser reads them, each as its attributes with `tag` and `text`. */
export function elementsOf (html, ...names) {
  const visit = node => [node, ...(node.childNodes ?? []).flatMap(visit)]
  return visit(parse(html)).filter(({ tagName }) => tagName && (names.length === 0 || names.includes(tagName))).map(node => ({
    ...Object.fromEntries(node.attrs.map(({ name, value }) => [name, value])), tag: node.tagName, text: node.childNodes[0]?.value ?? ''
  }))
}

/** The URLs of the scripts and style sheets in some HTML. */
export function urlsOf (html) {
  return elementsOf(html, 'script', 'link').filter(({ src, rel }) => src || rel === 'stylesheet').map(({ src, href }) => src ?? href)
}

export async function pageOf (app, name = 'page', headers = {}) {
  const { statusCode, body } = await app.inject({ url: `/view/${name}`, headers })
  if (statusCode !== 200) throw new Error(`${statusCode} ${body}`)
  return body
}

/** The status for a path that is sent as it is written, where `fetch` and `inject` would resolve its dots. */
export function rawStatus (origin, path) {
  return new Promise((resolve, reject) => {
    httpRequest(origin, { path, agent: false }, response => resolve(response.resume().statusCode)).on('error', reject).end()
  })
}

/** Runs `body(t, production)` for both modes. */
export function inBothModes (parent, name, body) {
  for (const production of [true, false]) parent.test(`${name} (${production ? 'production' : 'development'})`, t => body(t, production))
}

export function utf16 (text) {
  return Buffer.from(`\ufeff${text}`, 'utf16le')
}
