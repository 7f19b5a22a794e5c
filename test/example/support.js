// Builds the example app in either mode, and reads its pages.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { sql } from 'kysely'
import { parse } from 'parse5'
import tap from 'tap'
import buildApp from '../../example-app/dist/app.js'
import { connect } from '../../example-app/dist/db/connect.js'

export const PAGES = ['', '/hello', '/tickets', '/tickets/new', '/tickets/109', '/customers', '/customers/1', '/customers/1/edit', '/report', '/admin/teams', '/admin/service-levels']

/** A headless browser counts as a crawler, and gets a streamed page whole. */
export const BROWSER = 'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36'

// The tests must never reach the data of whoever runs them.
export const temporaryFolder = mkdtempSync(join(tmpdir(), 'help-desk-'))
process.env.DATA_DIR = join(temporaryFolder, 'own')
delete process.env.DATABASE_URL
delete process.env.REDIS_URL

// Optimising PGlite's WebAssembly costs more than these few queries gain from it.
export const QUICK_WASM = '--liftoff-only'
setFlagsFromString(QUICK_WASM)

/** PGlite takes seconds to start, so all apps of a test file share one database. */
export const db = connect({ folder: join(temporaryFolder, 'shared') })

tap.teardown(async () => {
  await db.destroy()
  rmSync(temporaryFolder, { recursive: true })
})

/** `warnings` gathers what the app logs at that level or above. */
export async function helpDesk (t, mode, options = { db }) {
  // The first query takes seconds, which must not count against a page's time limit.
  if (options.db) await sql`select 1`.execute(options.db)

  process.env.NODE_ENV = mode
  const warnings = []
  const app = await buildApp({ ...options, forceCloseConnections: true, logger: { level: 'warn', stream: { write: line => warnings.push(JSON.parse(line).msg) } } })
  t.teardown(() => app.close())
  await app.ready()
  return { app, warnings }
}

export const attribute = (node, name) => node.attrs?.find(attr => attr.name === name)?.value
export const textOf = node => (node.value ?? (node.childNodes ?? []).map(child => child.value ?? textOf(child)).join('')).trim()

/** The elements of this name in a reply or below a node. */
export function elements (from, name) {
  const node = from.statusCode ? parse(from.body) : from
  return (node.childNodes ?? []).flatMap(child => [...child.tagName === name ? [child] : [], ...elements(child, name)])
}

export const cookiesOf = reply => Object.fromEntries(reply.cookies.map(({ name, value }) => [name, value]))
export const tokenOf = page => attribute(elements(page, 'input').find(input => attribute(input, 'name') === '_csrf'), 'value')

/** The first chart of a page, as counts by label. */
export function chartOf (page) {
  const [chart] = elements(page, 'dl')
  const counts = elements(chart, 'dd').map(bar => Number(textOf(bar)))
  return Object.fromEntries(elements(chart, 'dt').map((label, index) => [textOf(label), counts[index]]))
}

/** Multipart if one of the fields is a file, and otherwise URL-encoded. */
export function formBody (fields) {
  if (!Object.values(fields).some(value => value instanceof File)) return new URLSearchParams(fields)

  const body = new FormData()
  for (const [name, value] of Object.entries(fields)) body.append(name, value)
  return body
}

/** Posts as a browser with no script would, with the token of the form on the page `from`. */
export async function post (app, url, fields, { from = url, role = 'agent' } = {}) {
  const page = await app.inject(from)
  const encoded = new Response(formBody({ _csrf: tokenOf(page), ...fields }))
  return app.inject({
    method: 'POST',
    url,
    cookies: { ...cookiesOf(page), role },
    headers: { 'content-type': encoded.headers.get('content-type') },
    payload: Buffer.from(await encoded.arrayBuffer())
  })
}
