// The first page and the report.
import type { FastifyInstance } from 'fastify'
import { customers, STATUSES, type Ticket, tickets } from '../data.js'

const count = (test: (ticket: Ticket) => boolean): number => tickets.filter(test).length
const byStatus = (): Array<{ label: string, value: number }> => STATUSES.map(label => ({ label, value: count(({ status }) => status === label) }))

export default async function overview (app: FastifyInstance): Promise<void> {
  app.get('', { config: { nav: { id: 'overview', title: 'Overview', data: { icon: 'home' } } } }, (_request, reply) => {
    const open = tickets.filter(({ status }) => status === 'Open')
    return reply.viewAsync('overview', { next: open.slice(0, 3), latest: tickets.slice(0, 5), byStatus: byStatus() })
  })

  app.get('/report', {
    config: {
      nav: { id: 'report', title: 'Report', order: 1, data: { icon: 'chart' } },
      // The layout puts htmx first. Here the charts are the page, so they do not wait for it.
      assets: { priorities: { '/js/bars.js': 100 } }
    }
  }, (_request, reply) => reply.viewAsync('report', {
    byStatus: byStatus(),
    byPriority: ['Urgent', 'Normal', 'Low'].map(label => ({ label, value: count(({ priority }) => priority === label) })),
    byCustomer: customers.map(one => ({ label: one.details.name, value: count(({ customer }) => customer === one) })).sort((a, b) => b.value - a.value)
  }))
}
