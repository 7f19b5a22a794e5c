// How long browsers and shared caches may keep a file.
import type { onSendHookHandler } from 'fastify'

export const IMMUTABLE = 'public, max-age=31536000, immutable'

/**
 * A session plugin may set its cookie on any reply, and a shared cache that kept the file would hand that to everyone.
 * As a hook of the route, it runs after those of the app.
 */
export const keepCookiesPrivate: onSendHookHandler = (_request, reply, payload, done) => {
  if (reply.hasHeader('set-cookie') && reply.getHeader('cache-control') === IMMUTABLE) {
    reply.header('cache-control', IMMUTABLE.replace('public', 'private'))
  }
  done(null, payload)
}
