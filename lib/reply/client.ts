// Notices that the client of a request has left before its reply was complete.
import type { FastifyReply } from 'fastify'
import { fault } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'

type Listener = (reason: Error) => void

const listeners = new WeakMap<FastifyReply, Set<Listener>>()

/** Calls `listener` when the client leaves, or soon if it has. Gives the function that stops listening. */
export function whenClientLeaves (reply: FastifyReply, listener: Listener): () => void {
  const waiting = getOrMake(listeners, reply, () => {
    reply.raw.once('close', () => tell(reply))
    return new Set()
  })

  waiting.add(listener)
  if (reply.request.raw.socket?.destroyed || reply.raw.destroyed) queueMicrotask(() => tell(reply))
  return () => waiting.delete(listener)
}

/** A render may go on after its reply, to send an email say. */
function tell (reply: FastifyReply): void {
  if (reply.raw.writableEnded) return

  const waiting = listeners.get(reply) ?? new Set()
  for (const listener of waiting) {
    waiting.delete(listener)
    listener(fault('FST_TH_ABORTED', 'The client has left, so the page is not finished.', 'Nothing needs doing.'))
  }
}
