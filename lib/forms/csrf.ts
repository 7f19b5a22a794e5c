// One CSRF token a request, and the check of it, through @fastify/csrf-protection.
import type {} from '@fastify/cookie'
import type {} from '@fastify/csrf-protection'
import type { FastifyReply, FastifyRequest, preValidationHookHandler } from 'fastify'
import { isRecord } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import type { CsrfSettings } from './settings.js'
import { fromAppParser } from './uploads/app-parser.js'
import { isMultipart } from './uploads/hooks.js'

export const TOKEN_HEADER = 'x-csrf-token'

const tokens = new WeakMap<FastifyReply, string>()

export function isSafeMethod (method: string): boolean {
  return method === 'GET' || method === 'HEAD' || method === 'OPTIONS'
}

export function tokenCheck ({ field }: CsrfSettings): preValidationHookHandler {
  return (request, reply, done) => {
    if (isSafeMethod(request.method)) return done()

    parseCookies(request)
    request.server.csrfProtection(withPlainToken(request, field), reply, done)
  }
}

/** The app's multipart parser may have put an object in the token's place. */
function withPlainToken (request: FastifyRequest, field: string): FastifyRequest {
  const { body } = request
  if (!isRecord(body) || !isMultipart(request)) return request

  const token = body instanceof FormData ? body.get(field) : fromAppParser(body[field])
  return token === body[field] ? request : Object.create(request, { body: { value: { ...body, [field]: token } } })
}

/** The options with which @fastify/csrf-protection finds the token in a field of another name than its own. */
export function tokenReader (field: string): { getToken?: (request: FastifyRequest) => string | undefined } {
  if (field === '_csrf') return {}

  return {
    getToken ({ body, headers }) {
      const token = (isRecord(body) && body[field]) || headers[TOKEN_HEADER]
      return typeof token === 'string' ? token : undefined
    }
  }
}

export function tokenFor (reply: FastifyReply, { token }: CsrfSettings): string {
  return getOrMake(tokens, reply, () => {
    if (token === undefined && typeof reply.generateCsrf !== 'function') {
      throw fault(
        'FST_TH_REGISTRATION',
        'This page is rendered outside the context of the forms plugin, so its form can get no CSRF token.',
        'Register the forms plugin in the context of the page, or in one above.'
      )
    }

    parseCookies(reply.request)
    return token === undefined ? reply.generateCsrf() : token(reply.request, reply)
  })
}

/**
 * Takes the place of `reply.generateCsrf`. That looks for its secret in the request's cookies only, so on a first
 * visit each call makes a new one and voids the tokens before it. This one also sees the cookies about to be set.
 */
export function generateWithOneSecret (
  this: FastifyReply,
  ...options: Parameters<FastifyReply['generateCsrf']>
): string {
  const { generateCsrf }: FastifyReply = Object.getPrototypeOf(this)
  const pending = pendingCookies(this)
  if (pending.length === 0) return generateCsrf.apply(this, options)

  const cookies = { ...this.request.cookies, ...Object.fromEntries(pending) }
  const request = Object.create(this.request, { cookies: { value: cookies } })
  return generateCsrf.apply(Object.create(this, { request: { value: request } }), options)
}

/** @fastify/cookie has no public way to ask. Should it keep them elsewhere one day, our own one token still holds. */
function pendingCookies (reply: FastifyReply): Array<[string, string]> {
  const key = Object.getOwnPropertySymbols(reply).find(({ description }) => description === 'fastify.reply.setCookies')
  const cookies: unknown = key && Reflect.get(reply, key)
  return cookies instanceof Map ? [...cookies.values()].map(({ name, value }) => [name, value]) : []
}

/** The app may have told @fastify/cookie to parse later, or never. */
function parseCookies (request: FastifyRequest): void {
  if (request.cookies === null) request.cookies = request.server.parseCookie(request.headers.cookie ?? '')
}
