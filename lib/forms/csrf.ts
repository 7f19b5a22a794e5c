// One CSRF token a request, and the check of it, through @fastify/csrf-protection.
import type {} from '@fastify/cookie'
import type {} from '@fastify/csrf-protection'
import type { FastifyReply, FastifyRequest, preValidationHookHandler } from 'fastify'
import type { Settings } from './settings.js'

const tokens = new WeakMap<FastifyReply, string>()

export function isSafeMethod (method: string): boolean {
  return method === 'GET' || method === 'HEAD' || method === 'OPTIONS'
}

export const checkToken: preValidationHookHandler = (request, reply, done) => {
  if (isSafeMethod(request.method)) return done()
  parseCookies(request)
  request.server.csrfProtection(request, reply, done)
}

export function tokenFor (reply: FastifyReply, { token }: Exclude<Settings['csrf'], false>): string {
  let made = tokens.get(reply)
  if (made === undefined) {
    parseCookies(reply.request)
    tokens.set(reply, made = token === undefined ? reply.generateCsrf() : token(reply.request, reply))
  }
  return made
}

/**
 * Stands in for `reply.generateCsrf`. On a first visit each call of that makes a new secret and so voids the tokens
 * before it, the app's or ours. Here the token that came with the secret is given again.
 */
export function generateOnce (this: FastifyReply, ...options: Parameters<FastifyReply['generateCsrf']>): string {
  let madeSecret = false
  const setCookie: FastifyReply['setCookie'] = (...cookie) => {
    madeSecret = true
    return this.setCookie(...cookie)
  }
  const { generateCsrf } = Object.getPrototypeOf(this) as FastifyReply
  const token = generateCsrf.apply(Object.create(this, { setCookie: { value: setCookie } }) as FastifyReply, options)
  if (madeSecret) this.generateCsrf = () => token
  return token
}

/** The app may have told @fastify/cookie to parse later, or never. */
function parseCookies (request: FastifyRequest): void {
  if (request.cookies === null) request.cookies = request.server.parseCookie(request.headers.cookie ?? '')
}
