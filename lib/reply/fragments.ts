// Tells a request for a part of a page from one for a whole page.
import type { IncomingHttpHeaders } from 'node:http'

/** The headers that the answer depends on. */
export const FRAGMENT_HEADERS: readonly string[] = [
  'HX-Request', 'HX-Request-Type', 'HX-Boosted', 'HX-History-Restore-Request', 'Turbo-Frame', 'X-Requested-With'
]

export function asksForFragment (headers: IncomingHttpHeaders): boolean {
  if (headers['hx-history-restore-request'] === 'true') return false
  if (headers['hx-request-type'] !== undefined) return headers['hx-request-type'] === 'partial'
  if (headers['hx-boosted'] === 'true') return false
  if (headers['hx-request'] === 'true' || headers['turbo-frame'] !== undefined) return true

  return String(headers['x-requested-with']).toLowerCase() === 'xmlhttprequest'
}

/** Whether the browser will open the reply as a page. What a script fetches goes into a page that is open already. */
export function isNavigation (headers: IncomingHttpHeaders): boolean {
  // Browsers send `Sec-Fetch-Mode` only to localhost and under HTTPS.
  const mode = headers['sec-fetch-mode']
  if (mode !== undefined) return mode === 'navigate'

  const isFromScript = ['hx-request', 'x-turbo-request-id', 'x-requested-with'].some(name => name in headers)
  return !isFromScript && headers.accept?.includes('text/html') === true
}

/** A `Vary` header that has these names too. */
export function varyWith (vary: string | number | string[] | undefined, added: Iterable<string>): string {
  const listed = [vary ?? []].flat().join(',').split(',')
  const names = listed.map(name => name.trim()).filter(name => name !== '')
  if (names.includes('*')) return '*'

  const known = new Set(names.map(name => name.toLowerCase()))
  const missing = [...added].filter(name => !known.has(name.toLowerCase()))
  return [...names, ...missing].join(', ')
}
