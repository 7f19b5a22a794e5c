// One ticket: its thread, a reply, its status and its files.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { addReply, findAttachment, threadOf } from '../db/messages.js'
import { toId } from '../db/queries.js'
import { findTicket, setStatus, type Ticket } from '../db/tickets.js'
import { errorPage } from '../errors.js'
import { replyForm, statusForm } from '../forms.js'
import { toast } from '../toasts.js'
import { isStaff, staffOnly } from '../visitor.js'

interface ById { Params: { id: string } }

export default async function oneTicket (app: FastifyInstance): Promise<void> {
  const { db } = app

  /** The page and its breadcrumb share one query. */
  function ticketOf (request: FastifyRequest, id: unknown): Promise<Ticket> {
    return request.memo(`ticket:${id}`, () => findTicket(db, toId(id)))
  }

  app.get<ById>('/tickets/:id', {
    config: { nav: { id: 'ticket', parent: 'tickets', title: async (request, { id }) => (await ticketOf(request, id)).subject, menu: false } }
  }, async (request, reply) => {
    const ticket = await ticketOf(request, request.params.id)
    return reply.viewAsync('tickets/show', { ticket, thread: await threadOf(db, ticket.id), form: replyForm.from({}) })
  })

  app.post<ById>('/tickets/:id', { preHandler: staffOnly, config: { nav: 'ticket', form: replyForm } }, async (request, reply) => {
    const ticket = await ticketOf(request, request.params.id)
    const form = replyForm.of(request)
    if (!form.valid) return reply.code(422).viewAsync('tickets/show', { ticket, thread: await threadOf(db, ticket.id), form })

    await addReply(db, ticket.id, { author: 'Support Team', ...form.data })
    await app.ticketsChanged()
    return reply.redirect(request.nav.url('ticket'), 303)
  })

  app.post<ById>('/tickets/:id/status', { config: { nav: { id: 'ticket-status', allow: isStaff }, form: statusForm } }, async (request, reply) => {
    const form = statusForm.of(request)
    if (!form.valid) return errorPage(reply, 422)

    await setStatus(db, toId(request.params.id), form.data.status)
    await app.ticketsChanged()
    toast(reply, 'changed')
    return reply.redirect(request.nav.url('ticket'), 303)
  })

  // A visitor chose the name and the bytes. `reply.file` makes the name safe, and the browser saves the file and does not run it.
  app.get<ById>('/attachments/:id', { config: { nav: { id: 'attachment' } } }, async (request, reply) => {
    const { content, name, type } = await findAttachment(db, toId(request.params.id))
    return reply.file(content, { name, type })
  })
}
