// The pages for a missing record, a refusal and a failure.
import type { FastifyError, FastifyInstance, FastifyReply } from 'fastify'
import { statusOfRefusal } from './db/queries.js'

export function errorPage (reply: FastifyReply, status: number): Promise<string> {
  // Whichever part htmx asked for stays as it is, and the error opens over it.
  if (reply.request.isFragment) reply.headers({ 'HX-Retarget': '#modal', 'HX-Push-Url': 'false' })
  return reply.code(status).viewAsync('error', { status })
}

export function addErrorPages (app: FastifyInstance): void {
  app.setNotFoundHandler((_request, reply) => errorPage(reply, 404))

  app.setErrorHandler<FastifyError>((error, request, reply) => {
    const status = error.statusCode ?? statusOfRefusal(error) ?? 500
    if (status >= 500) request.log.error(error)
    return errorPage(reply, status)
  })
}
