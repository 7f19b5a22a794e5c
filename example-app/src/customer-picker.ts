// The route that <x-customer-picker> asks as the user types.
import type { FastifyInstance } from 'fastify'
import { customers } from './data.js'

const querystring = { type: 'object', properties: { q: { type: 'string', default: '' } } }

export function addCustomerPicker (app: FastifyInstance): void {
  // A node with no title is in no menu. It only gives the route a name for url().
  app.get<{ Querystring: { q: string } }>('/customer-picker', { schema: { querystring }, config: { nav: { id: 'customer-picker' } } }, (request, reply) => {
    const typed = request.query.q.trim().toLowerCase()
    const matches = customers.filter(({ details }) => details.name.toLowerCase().includes(typed))
    return reply.viewComponent('customer-picker.options', { customers: matches.slice(0, 5).map(({ details }) => details) })
  })
}
