// Customers: the list, its export, one customer, and the form.
import type { FastifyInstance } from 'fastify'
import { customers, find, tickets } from '../data.js'
import { customerForm } from '../forms.js'
import { isStaff, staffOnly } from '../visitor.js'

interface ById { Params: { id: string } }

export default async function customerRoutes (app: FastifyInstance): Promise<void> {
  app.get('/customers', {
    config: { nav: { id: 'customers', title: 'Customers', data: { icon: 'people' } } }
  }, (_request, reply) => reply.viewAsync('customers/list', { customers }))

  app.get('/customers.csv', { config: { nav: { id: 'export' } } }, (_request, reply) => reply.csv(customers.map(({ details }) => details), {
    name: 'customers.csv',
    columns: ['name', 'email', 'plan', { header: 'city', value: ({ address }) => address.city }, 'start', 'end']
  }))

  app.get<ById>('/customers/:id', {
    config: {
      nav: { id: 'customer', parent: 'customers', title: (_request, { id }) => find(customers, id).details.name, menu: false, entries: () => customers }
    }
  }, (request, reply) => {
    const customer = find(customers, request.params.id)
    const form = customerForm.from(customer.details)
    return reply.viewAsync('customers/show', { customer, form, tickets: tickets.filter(ticket => ticket.customer === customer) })
  })

  app.get<ById>('/customers/:id/edit', { config: { nav: { id: 'edit-customer', parent: 'customer', title: 'Edit' } } }, (request, reply) => {
    const customer = find(customers, request.params.id)
    return reply.viewAsync('customers/edit', { customer, form: customerForm.from(customer.details, { readOnly: !isStaff(request) }) })
  })

  app.post<ById>('/customers/:id/edit', { preHandler: staffOnly, config: { nav: 'edit-customer', form: customerForm } }, (request, reply) => {
    const customer = find(customers, request.params.id)
    const form = customerForm.of(request)
    if (customers.some(other => other !== customer && other.details.name === form.data.name)) form.addError('name', 'Another customer has this name')
    if (!form.valid) return reply.code(422).viewAsync('customers/edit', { customer, form })

    customer.details = form.data
    return reply.redirect(request.nav.url('customer'), 303)
  })
}
