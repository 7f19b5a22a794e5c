// What a streamed reply needs of HTTP: that nothing holds its bytes back, and that no header is lost in silence.
import { pipeline, Readable } from 'node:stream'
import { constants, createGzip } from 'node:zlib'
import type { FastifyReply } from 'fastify'
import { varyWith } from '../reply/fragments.js'
import { fault } from '../support/errors.js'

/** `setCookie`, `headers` and `redirect` go through these. */
const SETTERS = ['header', 'removeHeader', 'type', 'code', 'status'] as const
const TAKES_GZIP = /(?:^|,)\s*gzip\s*(?:,|$|;\s*q=(?:1|0\.0*[1-9]))/i

/** The payload to send. @fastify/compress would hold all bytes until the end, so its work is done here. */
export function unbuffered (reply: FastifyReply, page: Readable): Readable {
  const { headers } = reply.request
  reply.header('x-accel-buffering', 'no').removeHeader('content-length')
  if (typeof Reflect.get(reply, 'compress') !== 'function' || 'x-no-compression' in headers) return page

  headers['x-no-compression'] = 'true'
  reply.header('vary', varyWith(reply.getHeader('vary'), ['Accept-Encoding']))
  if (!TAKES_GZIP.test(String(headers['accept-encoding']))) return page

  reply.header('content-encoding', 'gzip')
  return Readable.from(gzipped(page), { objectMode: false })
}

/** Fastify would take such a header and never send it. Gives the function that ends this. */
export function refuseLateHeaders (reply: FastifyReply): () => void {
  function refuse (): void {
    for (const method of SETTERS) reply[method] = (what: unknown): never => { throw lateHeader(method, what) }
  }

  // Fastify has handed over the headers when it pipes the payload.
  reply.raw.once('pipe', refuse)

  return () => {
    reply.raw.off('pipe', refuse)
    for (const method of SETTERS) Reflect.deleteProperty(reply, method)
  }
}

/** As a generator it reads nothing before the `onSend` hooks have run. */
async function * gzipped (page: Readable): AsyncGenerator<Buffer> {
  // An error of either stream comes out of the last.
  yield * pipeline(page, createGzip({ flush: constants.Z_SYNC_FLUSH }), () => {})
}

function lateHeader (method: string, what: unknown): Error {
  const name = method === 'type' ? 'content-type' : String(what)
  const subject = method === 'code' || method === 'status' ? 'The status' : `The header ${name}`
  const fix = 'Set it in the handler, or outside the <defer>.'
  return fault('FST_TH_LATE_HEADER', `${subject} is set after the page has begun to be sent.`, fix)
}
