// Customers: the list, its export, one customer, and the form.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { allCustomers, type Customer, customerNamed, detailsOf, findCustomer, saveCustomer } from '../db/customers.js'
import { toId } from '../db/queries.js'
import { ticketsOf } from '../db/tickets.js'
import { customerForm } from '../forms.js'
import { toast } from '../toasts.js'
import { isStaff, staffOnly } from '../visitor.js'

interface ById { Params: { id: string } }

export default async function customerRoutes (app: FastifyInstance): Promise<void> {
  const { db } = app

  /** The page and its breadcrumb share one query. */
  function customerOf (request: FastifyRequest, id: unknown): Promise<Customer> {
    return request.memo(`customer:${id}`, () => findCustomer(db, toId(id)))
  }

  app.get('/customers', {
    config: { nav: { id: 'customers', title: 'Customers', data: { icon: 'people' } } }
  }, async (_request, reply) => reply.viewAsync('customers/list', { customers: await allCustomers(db) }))

  app.get('/customers.csv', { config: { nav: { id: 'export' } } }, async (_request, reply) => reply.csv(await allCustomers(db), {
    name: 'customers.csv',
    columns: ['name', 'email', 'plan', 'city', 'start', 'end']
  }))

  app.get<ById>('/customers/:id', {
    config: {
      nav: {
        id: 'customer',
        parent: 'customers',
        title: async (request, { id }) => (await customerOf(request, id)).name,
        menu: false,
        entries: () => allCustomers(db)
      }
    }
  }, async (request, reply) => {
    const customer = await customerOf(request, request.params.id)
    const form = customerForm.from(detailsOf(customer))
    return reply.viewAsync('customers/show', { customer, form, tickets: await ticketsOf(db, customer) })
  })

  app.get<ById>('/customers/:id/edit', { config: { nav: { id: 'edit-customer', parent: 'customer', title: 'Edit' } } }, async (request, reply) => {
    const customer = await customerOf(request, request.params.id)
    const form = customerForm.from(detailsOf(customer), { readOnly: !isStaff(request) })
    return reply.viewAsync('customers/edit', { customer, form })
  })

  app.post<ById>('/customers/:id/edit', { preHandler: staffOnly, config: { nav: 'edit-customer', form: customerForm } }, async (request, reply) => {
    const customer = await customerOf(request, request.params.id)
    const form = customerForm.of(request)
    const namesake = await customerNamed(db, form.data.name)
    if (namesake && namesake.id !== customer.id) form.addError('name', 'Another customer has this name')
    if (!form.valid) return reply.code(422).viewAsync('customers/edit', { customer, form })

    await saveCustomer(db, customer.id, form.data)
    // The report counts tickets by the customer's name.
    await app.ticketsChanged()
    toast(reply, 'saved')
    return reply.redirect(request.nav.url('customer'), 303)
  })
}
