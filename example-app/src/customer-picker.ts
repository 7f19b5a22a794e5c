// The route that <x-customer-picker> asks as the user types.
import type { FastifyInstance } from 'fastify'
import { suggestCustomers } from './db/customers.js'
import { customerSearch } from './search.js'

export function addCustomerPicker (app: FastifyInstance): void {
  // A node with no title is in no menu. It only gives the route a name for url().
  app.get('/customer-picker', { config: { nav: { id: 'customer-picker' } } }, async (request, reply) => {
    const { q = '' } = customerSearch.parse(request.query)
    return reply.viewComponent('customer-picker.options', { customers: await suggestCustomers(app.db, q) })
  })
}
