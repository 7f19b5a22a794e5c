// The admin branch. One `allow` on its heading hides these pages from the menu and the sitemap, and guards their routes.
import type { FastifyInstance } from 'fastify'
import type { ExtraNode } from 'fastify-tag-helpers/navigation'
import { isAdmin } from '../visitor.js'

export const adminHeading: ExtraNode = { id: 'admin', title: 'Administration', order: 2, allow: isAdmin }

export default async function admin (app: FastifyInstance): Promise<void> {
  app.get('/admin/teams', {
    config: { nav: { id: 'teams', parent: 'admin', title: 'Teams', data: { icon: 'shield' } } }
  }, async (_request, reply) => {
    const teams = await app.db.selectFrom('teams').selectAll().orderBy('name').execute()
    return reply.viewAsync('admin/teams', { teams })
  })

  app.get('/admin/service-levels', {
    config: { nav: { id: 'service-levels', parent: 'admin', title: 'Service levels', data: { icon: 'clock' } } }
  }, async (_request, reply) => {
    const serviceLevels = await app.db.selectFrom('serviceLevels').selectAll().orderBy('priority', 'desc').execute()
    return reply.viewAsync('admin/service-levels', { serviceLevels })
  })
}
