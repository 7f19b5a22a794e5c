// Who is looking. Anyone may pick a role and a tenant here; a real app takes them from its session and its host name.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { languageOf } from './languages.js'

const ROLES = ['admin', 'agent', 'guest'] as const
const TENANTS = ['acme', 'globex'] as const

interface Visitor { role: typeof ROLES[number], tenant: typeof TENANTS[number] }

declare module 'fastify' {
  interface FastifyRequest {
    visitor: Visitor
  }
  interface FastifyReply {
    locals: Visitor & { isStaff: boolean, lang: string }
  }
}

export const isStaff = (request: FastifyRequest): boolean => request.visitor.role !== 'guest'
export const isAdmin = (request: FastifyRequest): boolean => request.visitor.role === 'admin'

/** Guards the posts of a page that guests may read. */
export async function staffOnly (request: FastifyRequest): Promise<void> {
  if (!isStaff(request)) throw Object.assign(new Error('Guests cannot make changes'), { statusCode: 403 })
}

/** A link such as `?role=guest` makes a choice, and a cookie keeps it. The first value is the default. */
function choice<T extends string> (reply: FastifyReply, name: string, values: readonly [T, ...T[]]): T {
  const { query, cookies } = reply.request
  const chosen = values.find(value => value === (query as Record<string, unknown>)[name])
  if (chosen) reply.setCookie(name, chosen, { path: '/', httpOnly: true, sameSite: 'lax' })
  return chosen ?? values.find(value => value === cookies[name]) ?? values[0]
}

export function addVisitor (app: FastifyInstance): void {
  app.decorateRequest('visitor')
  app.addHook('onRequest', async (request, reply) => {
    request.visitor = { role: choice(reply, 'role', ROLES), tenant: choice(reply, 'tenant', TENANTS) }
    // Every template and component sees these.
    reply.locals = { ...request.visitor, isStaff: isStaff(request), lang: languageOf(request) }
  })
}
