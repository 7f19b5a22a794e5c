// A package: one plugin brings <x-poll.card> with its data, route, style and script. It imports nothing from the help desk.
import type { FastifyInstance } from 'fastify'
import { defineForm } from 'fastify-tag-helpers/forms'
import { z } from 'zod'

export interface PollStore {
  /** The count of each choice. */
  votes: (poll: string) => Promise<Record<string, number>>
  /** Counts one vote. Gives false if there is no such poll or choice. */
  vote: (poll: string, choice: string) => Promise<boolean>
}

const ballot = defineForm(z.object({ choice: z.string() }))

export default async function poll (app: FastifyInstance, { store }: { store: PollStore }): Promise<void> {
  // The compiler does not copy templates to dist/, so they are read from the source folder.
  app.tagHelpers.addComponents({ namespace: 'poll', root: new URL('../../src/poll/components', import.meta.url) })
  app.tagHelpers.component('poll.card', {
    load: async ({ name }: { name: string }) => ({ votes: await store.votes(name), form: ballot.from({}), action: `${app.prefix}/polls/${name}` })
  })

  app.post<{ Params: { name: string } }>('/polls/:name', { config: { form: ballot } }, async (request, reply) => {
    const { name } = request.params
    const form = ballot.of(request)
    const isCounted = form.valid && await store.vote(name, form.data.choice)
    if (!isCounted) return reply.code(422).send({ error: 'No such poll or choice' })

    return request.isFragment ? store.votes(name) : reply.redirect('/', 303)
  })
}
