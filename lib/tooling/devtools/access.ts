// Decides who may see the devtools, which show source code and the pages of other visitors.
import { isIPv4 } from 'node:net'
import type { FastifyRequest } from 'fastify'

/** The headers in which proxies list the client, or the host that it asked for. */
const PROXY_HEADERS = ['x-forwarded-for', 'x-forwarded-host', 'x-real-ip', 'cf-connecting-ip', 'true-client-ip']

/** The same two facts in the header `Forwarded`. */
const FORWARDED_PAIR = /(?:^|[,;])\s*(?:for|host)="?([^",;]*)/gi

/**
 * Whether all that the request says of where it comes from is this machine. `Host` counts since another site can
 * point its own name at 127.0.0.1, and `Origin` since the app may allow CORS.
 *
 * It reads the socket and the headers themselves. Under `trustProxy`, a client chooses `request.ip` and `request.host`.
 */
export function isLocal ({ raw: { socket, headers } }: FastifyRequest): boolean {
  const places = [
    socket.remoteAddress ?? '',
    String(headers[':authority'] ?? headers.host ?? ''),
    ...PROXY_HEADERS.flatMap(name => headers[name]?.toString().split(',') ?? []),
    ...Array.from(String(headers.forwarded ?? '').matchAll(FORWARDED_PAIR), match => match[1] ?? '')
  ]
  if (headers.origin !== undefined) places.push(headers.origin.replace(/^https?:\/\//, ''))
  return places.every(isThisMachine)
}

/** `place` is an address or a host name, with or without a port. */
function isThisMachine (place: string): boolean {
  const name = withoutPort(place.trim().toLowerCase()).replace(/^::ffff:/, '')
  if (isIPv4(name)) return name.startsWith('127.')
  return name === '::1' || /^(?:[\w-]+\.)*localhost\.?$/.test(name)
}

/** An IPv6 address has a port only if it stands in brackets. */
function withoutPort (place: string): string {
  const match = /^\[(.*)\](?::\d+)?$/.exec(place) ?? /^([^:]*):\d+$/.exec(place)
  return match?.[1] ?? place
}
