// One CSRF token a request, and the check of it, through @fastify/csrf-protection.
import type {} from '@fastify/cookie'
import type {} from '@fastify/csrf-protection'
import type { FastifyReply, FastifyRequest, preValidationHookHandler } from 'fastify'
import { fault } from '../support/errors.js'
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

/** The options with which @fastify/csrf-protection finds the token in a field of another name than its own. */
export function tokenReader (field: string): { getToken?: (request: FastifyRequest) => string | undefined } {
  if (field === '_csrf') return {}
  return { getToken: ({ body, headers }) => ((body as Record<string, unknown> | null | undefined)?.[field] || headers['x-csrf-token']) as string | undefined }
}

export function tokenFor (reply: FastifyReply, { token }: Exclude<Settings['csrf'], false>): string {
  let made = tokens.get(reply)
  if (made === undefined) {
    if (token === undefined && !('generateCsrf' in reply as boolean)) {
      throw fault('FST_TH_REGISTRATION', 'This page is rendered outside the context of the forms plugin, so its form can get no CSRF token.',
        'Register the forms plugin in the context of the page, or in one above.')
    }
    parseCookies(reply.request)
    tokens.set(reply, made = token === undefined ? reply.generateCsrf() : token(reply.request, reply))
  }
  return made
}

/**
 * Stands in for `reply.generateCsrf`. That looks for its secret in the request's cookies only, so on a first visit each call makes
 * a new one and voids the tokens before it, the app's or ours. Here it also sees the cookies that the reply is about to set.
 */
export function generateWithOneSecret (this: FastifyReply, ...options: Parameters<FastifyReply['generateCsrf']>): string {
  const { generateCsrf } = Object.getPrototypeOf(this) as FastifyReply
  const pending = pendingCookies(this)
  if (pending.length === 0) return generateCsrf.apply(this, options)
  const request = Object.create(this.request, { cookies: { value: { ...this.request.cookies, ...Object.fromEntries(pending) } } }) as FastifyRequest
  return generateCsrf.apply(Object.create(this, { request: { value: request } }) as FastifyReply, options)
}

/** @fastify/cookie has no public way to ask. Should it keep them elsewhere one day, this finds none, and our own one token still holds. */
function pendingCookies (reply: FastifyReply): Array<[string, string]> {
  const key = Object.getOwnPropertySymbols(reply).find(({ description }) => description === 'fastify.reply.setCookies')
  const cookies = key && (reply as unknown as Record<symbol, unknown>)[key]
  return cookies instanceof Map ? [...cookies.values() as Iterable<{ name: string, value: string }>].map(({ name, value }) => [name, value]) : []
}

/** The app may have told @fastify/cookie to parse later, or never. */
function parseCookies (request: FastifyRequest): void {
  if (request.cookies === null) request.cookies = request.server.parseCookie(request.headers.cookie ?? '')
}
