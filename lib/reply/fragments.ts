// Tells a request for a part of a page from one for a whole page.
import type { IncomingHttpHeaders } from 'node:http'

/** The headers that the answer depends on. */
const DECIDING = ['HX-Request', 'HX-Request-Type', 'HX-Boosted', 'HX-History-Restore-Request', 'Turbo-Frame', 'X-Requested-With']

export function asksForFragment (headers: IncomingHttpHeaders): boolean {
  if (headers['hx-history-restore-request'] === 'true') return false
  if (headers['hx-request-type'] !== undefined) return headers['hx-request-type'] === 'partial'
  if (headers['hx-boosted'] === 'true') return false
  return headers['hx-request'] === 'true' || headers['turbo-frame'] !== undefined || String(headers['x-requested-with']).toLowerCase() === 'xmlhttprequest'
}

/** A `Vary` header that also has the headers which `asksForFragment` reads. */
export function varyOnFragment (vary: string | number | string[] | undefined): string {
  const names = [vary ?? []].flat().join(',').split(',').map(name => name.trim()).filter(name => name !== '')
  if (names.includes('*')) return '*'
  const known = new Set(names.map(name => name.toLowerCase()))
  return [...names, ...DECIDING.filter(name => !known.has(name.toLowerCase()))].join(', ')
}
