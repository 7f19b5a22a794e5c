// The first page, the report, and the figures of their charts.
import type { FastifyInstance } from 'fastify'
import { countBy, type Measure } from '../db/counts.js'
import { latestTickets, openTickets } from '../db/tickets.js'

export function addCharts (app: FastifyInstance): void {
  // <x-chart by="status" /> loads its own figures, so a <cache> around it saves the query, and a <defer> does not wait for it.
  app.tagHelpers.component('chart', {
    load: async ({ by }: { by: Measure }) => ({ counts: await countBy(app.db, by) })
  })
}

export default async function overview (app: FastifyInstance): Promise<void> {
  app.get('', { config: { nav: { id: 'overview', title: 'Overview', data: { icon: 'home' } } } }, async (_request, reply) => {
    const [next, latest] = await Promise.all([openTickets(app.db, 3), latestTickets(app.db, 5)])
    return reply.viewAsync('overview', { next, latest })
  })

  app.get('/report', {
    config: {
      nav: { id: 'report', title: 'Report', order: 1, data: { icon: 'chart' } },
      // The layout puts htmx first. Here the charts are the page, so they do not wait for it.
      assets: { priorities: { '/js/bars.js': 100 } }
    }
  }, (_request, reply) => reply.viewStream('report'))
}
