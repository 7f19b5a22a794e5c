// Builds the example app in either mode, and reads its pages.
import { parse } from 'parse5'
import buildApp from '../../example-app/dist/app.js'

export const PAGES = ['', '/tickets', '/tickets/new', '/tickets/109', '/customers', '/customers/1', '/customers/1/edit', '/report', '/admin/teams', '/admin/service-levels']

/** `warnings` gathers what the app logs at that level or above. */
export async function helpDesk (t, mode) {
  process.env.NODE_ENV = mode
  const warnings = []
  const app = await buildApp({ forceCloseConnections: true, logger: { level: 'warn', stream: { write: line => warnings.push(JSON.parse(line).msg) } } })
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

/** Posts as a browser with no script would, with the token of the form on the page `from`. */
export async function post (app, url, fields, { from = url, role = 'agent' } = {}) {
  const page = await app.inject(from)
  const token = attribute(elements(page, 'input').find(input => attribute(input, 'name') === '_csrf'), 'value')
  return app.inject({
    method: 'POST',
    url,
    cookies: { ...Object.fromEntries(page.cookies.map(({ name, value }) => [name, value])), role },
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    payload: new URLSearchParams({ _csrf: token, ...fields }).toString()
  })
}
