// A package: one plugin brings <x-poll.card> with its data, route, style and script. It imports nothing from the help desk.
import type { FastifyInstance } from 'fastify'
import { defineForm } from 'fastify-tag-helpers/forms'

interface PollOptions {
  /** For each poll's name, its choices and the votes that they start with. */
  polls: Record<string, Record<string, number>>
}

const ballot = defineForm({ type: 'object', required: ['choice'], properties: { choice: { type: 'string' } } })

export default async function poll (app: FastifyInstance, options: PollOptions): Promise<void> {
  const polls = new Map(Object.entries(structuredClone(options.polls)))

  // The compiler does not copy templates to dist/, so they are read from the source folder.
  app.tagHelpers.addComponents({ namespace: 'poll', root: new URL('../../src/poll/components', import.meta.url) })
  app.tagHelpers.component('poll.card', {
    load: async ({ name }: { name: string }) => ({ votes: polls.get(name), form: ballot.from({}), action: `${app.prefix}/polls/${name}` })
  })

  app.post<{ Params: { name: string } }>('/polls/:name', { config: { form: ballot } }, (request, reply) => {
    const votes = polls.get(request.params.name)
    const form = ballot.of(request)
    if (!votes || !form.valid || !Object.hasOwn(votes, form.data.choice)) return reply.code(422).send({ error: 'No such poll or choice' })

    votes[form.data.choice]! += 1
    return request.isFragment ? votes : reply.redirect('/', 303)
  })
}
