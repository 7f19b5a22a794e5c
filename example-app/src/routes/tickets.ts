// The list of tickets, and making and deleting one. Each page works as it is, and also as a fragment for htmx.
import type { FastifyInstance } from 'fastify'
import { customerNamed } from '../db/customers.js'
import { toId } from '../db/queries.js'
import { STATUSES } from '../db/schema.js'
import { createTicket, deleteTicket, searchTickets } from '../db/tickets.js'
import { ticketForm } from '../forms.js'
import { ticketSearch } from '../search.js'
import { toast } from '../toasts.js'
import { isStaff } from '../visitor.js'

export default async function ticketRoutes (app: FastifyInstance): Promise<void> {
  const { db } = app

  app.get('/tickets', { config: { nav: { id: 'tickets', title: 'Tickets', data: { icon: 'ticket' } } } }, async (request, reply) => {
    const search = ticketSearch.parse(request.query)
    const data = { statuses: STATUSES, search, found: await searchTickets(db, search) }
    return request.isFragment ? reply.viewBlock('tickets/list', 'list', data) : reply.viewAsync('tickets/list', data)
  })

  app.get('/tickets/new', {
    config: { nav: { id: 'new-ticket', parent: 'tickets', title: 'New ticket', menu: false, allow: isStaff } }
  }, (_request, reply) => reply.viewAsync('tickets/new', { form: ticketForm.from({}) }))

  // `nav` as a name gives the post its page's trail and `allow`.
  app.post('/tickets/new', { config: { nav: 'new-ticket', form: ticketForm } }, async (request, reply) => {
    const form = ticketForm.of(request)
    const customer = await customerNamed(db, form.data.customer)
    if (form.data.customer && !customer) form.addError('customer', 'Choose a customer from the list')
    if (!form.valid || !customer) return reply.code(422).viewAsync('tickets/new', { form })

    const { subject, priority, message: text, attachment } = form.data
    const id = await createTicket(db, { customerId: customer.id, subject, priority }, { author: customer.name, text, attachment })
    await app.ticketsChanged()

    toast(reply, 'created')
    const url = request.nav.url('ticket', { id })
    return request.isFragment ? reply.header('HX-Redirect', url).send() : reply.redirect(url, 303)
  })

  app.post<{ Params: { id: string } }>('/tickets/:id/delete', {
    config: { nav: { id: 'delete-ticket', allow: isStaff }, csrf: true }
  }, async (request, reply) => {
    await deleteTicket(db, toId(request.params.id))
    await app.ticketsChanged()

    // The button's URL has the list's query, so the visitor stays on their page of their search.
    toast(reply, 'deleted')
    return reply.redirect(request.nav.url('tickets', ticketSearch.parse(request.query)), 303)
  })
}
