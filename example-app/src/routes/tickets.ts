// Tickets. Each page works as it is, and also as a fragment for htmx.
import type { FastifyInstance } from 'fastify'
import { customers, find, message, STATUSES, tickets } from '../data.js'
import { replyForm, ticketForm } from '../forms.js'
import { isStaff, staffOnly } from '../visitor.js'

interface ById { Params: { id: string } }

export default async function ticketRoutes (app: FastifyInstance): Promise<void> {
  app.get<{ Querystring: { status?: string } }>('/tickets', {
    config: { nav: { id: 'tickets', title: 'Tickets', data: { icon: 'ticket' } } }
  }, (request, reply) => {
    const status = STATUSES.find(status => status === request.query.status)
    const data = { statuses: STATUSES, status, tickets: tickets.filter(ticket => !status || ticket.status === status) }
    return request.isFragment ? reply.viewBlock('tickets/list', 'list', data) : reply.viewAsync('tickets/list', data)
  })

  app.get('/tickets/new', {
    config: { nav: { id: 'new-ticket', parent: 'tickets', title: 'New ticket', menu: false, allow: isStaff } }
  }, (_request, reply) => reply.viewAsync('tickets/new', { form: ticketForm.from({}) }))

  // `nav` as a name gives the post its page's trail and `allow`.
  app.post('/tickets/new', { config: { nav: 'new-ticket', form: ticketForm } }, (request, reply) => {
    const form = ticketForm.of(request)
    const customer = customers.find(({ details }) => details.name === form.data.customer)
    if (form.data.customer && !customer) form.addError('customer', 'Choose a customer from the list')
    if (!form.valid || !customer) return reply.code(422).viewAsync('tickets/new', { form })

    const { subject, priority, message: text } = form.data
    const id = 101 + tickets.length
    tickets.unshift({ id, subject, customer, priority, status: 'Open', message: message(customer.details.name, text) })
    const url = request.nav.url('ticket', { id })
    return request.isFragment ? reply.header('HX-Redirect', url).send() : reply.redirect(url, 303)
  })

  app.get<ById>('/tickets/:id', {
    config: { nav: { id: 'ticket', parent: 'tickets', title: (_request, { id }) => find(tickets, id).subject, menu: false } }
  }, (request, reply) => reply.viewAsync('tickets/show', { ticket: find(tickets, request.params.id), form: replyForm.from({}) }))

  app.post<ById>('/tickets/:id', { preHandler: staffOnly, config: { nav: 'ticket', form: replyForm } }, (request, reply) => {
    const ticket = find(tickets, request.params.id)
    const form = replyForm.of(request)
    if (!form.valid) return reply.code(422).viewAsync('tickets/show', { ticket, form })

    ticket.message.replies.push(message('Support Team', form.data.text))
    return reply.redirect(request.nav.url('ticket'), 303)
  })
}
