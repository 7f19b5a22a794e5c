// Sends a stream so that a client can tell a cut reply from a whole one.
import { finished, Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { discard } from './stream.js'

export function sendStream (reply: FastifyReply, stream: Readable): FastifyReply {
  if (reply.sent || reply.request.method === 'HEAD') {
    // Fastify would read the stream to its end for HEAD, and leave it open after another reply.
    discard(stream)
    return reply.send(Readable.from([]))
  }
  finished(stream, { writable: false }, error => {
    if (!error) return
    if (reply.raw.headersSent) breakConnection(reply, error)
    else forgetBody(reply)
  })
  return reply.send(stream)
}

/** Left on the reply, these would describe the error page. A hook that compresses has set the last. */
export function forgetBody (reply: FastifyReply): void {
  removeHeaders(reply, ['content-type', 'content-length', 'content-encoding'])
}

/** Fastify copies a stream's headers to the raw response, and before 5.11 its `removeHeader` leaves them there. */
export function removeHeaders (reply: FastifyReply, names: readonly string[]): void {
  for (const name of names) {
    reply.removeHeader(name)
    if (!reply.raw.headersSent) reply.raw.removeHeader(name)
  }
}

/** Fastify only closes, which under HTTP/1.0 and HTTP/2 is also how a whole reply may end. */
function breakConnection ({ raw, request }: FastifyReply, error: Error): void {
  if (request.raw.httpVersionMajor === 2) {
    raw.destroy(error)
  } else if (request.raw.httpVersion === '1.0') {
    try {
      raw.socket?.resetAndDestroy()
    } catch {
      // Only plain TCP can be reset. Fastify closes any other socket.
    }
  }
}
