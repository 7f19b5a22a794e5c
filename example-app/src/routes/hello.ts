// The simplest page. Read it with views/hello.njk and views/partials/counter.njk.
import type { FastifyInstance } from 'fastify'

export default async function hello (app: FastifyInstance): Promise<void> {
  app.get('/hello', {
    config: {
      nav: { id: 'hello', title: 'Start here', menu: false, sitemap: false },
      // The layout gives htmx the priority 10, so it loads first. On this route jQuery does.
      assets: { priorities: { jquery: 100 } }
    }
  }, (_request, reply) => reply.viewAsync('hello'))
}
