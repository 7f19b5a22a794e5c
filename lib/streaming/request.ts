// Tells the requests that can take a streamed page from those that need it whole.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { isbot } from 'isbot'
import { escapeAttribute } from '../html/escape.js'
import { asksForFragment, FRAGMENT_HEADERS, isNavigation } from '../reply/fragments.js'

/** The headers that the answer depends on. */
export const STREAM_HEADERS: readonly string[] = [...FRAGMENT_HEADERS, 'Sec-Fetch-Mode', 'User-Agent']

/** In the query, it asks for the whole page. */
const WHOLE = '_whole=1'

export function canStream (reply: FastifyReply): boolean {
  const { method, headers } = reply.request
  const type = String(reply.getHeader('content-type') ?? 'text/html')
  if (method !== 'GET' || !/^text\/html\b/i.test(type)) return false
  if (asksForFragment(headers) || !isNavigation(headers)) return false

  return !queryOf(reply.request).split('&').includes(WHOLE) && !isbot(headers['user-agent'])
}

/** Leads a browser without JavaScript to the whole page. The URL has no path, which a proxy may have changed. */
export function noScriptTag (request: FastifyRequest): string {
  const query = queryOf(request)
  const url = query === '' ? `?${WHOLE}` : `?${query}&${WHOLE}`
  return `<noscript><meta http-equiv="refresh" content="0; url=${escapeAttribute(url)}"></noscript>`
}

function queryOf ({ originalUrl }: FastifyRequest): string {
  return /\?([^#]*)/.exec(originalUrl)?.[1] ?? ''
}
