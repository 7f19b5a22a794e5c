// The URL of a request, as a page can link to it.
import type { FastifyRequest } from 'fastify'

/** A request may name any URL, and a browser takes `//host` and `/\host` for another site. */
export function localUrl ({ originalUrl }: FastifyRequest): string {
  const url = originalUrl.replace(/^[a-z][a-z\d+.-]*:\/\/[^/?]*/i, '').replaceAll('\\', '%5C')
  if (url.startsWith('//')) return `/.${url}`
  return url.startsWith('/') ? url : `/${url}`
}
