// The facts about a request that built-in tags read, and that stay right inside `<cache>`.
//
// There a tag is given a request that refuses to be read. It says which fact it needs, and the part is then stored
// once for each value of that fact. Any process can work out a fact from its name.
import type { FastifyReply, FastifyRequest } from 'fastify'

/** `detail` tells the facts of one kind apart, as the id of a route does. */
export type ReadFact = (request: FastifyRequest, reply: FastifyReply, detail: string) => unknown

/** What the request of a cached part can do for a built-in tag. */
export interface Unguarded {
  readonly request: FastifyRequest
  keyBy (fact: string): void
  tokenFor (fact: string): string
}

export const kUnguarded = Symbol('fastify-tag-helpers.unguarded')

const readers = new Map<string, ReadFact>()

export class Fact {
  constructor (private readonly kind: string, read: ReadFact) {
    readers.set(kind, read)
  }

  /** Gives the real request, to read this fact from. Inside a cache, the fact joins the key. */
  from<Request extends FastifyRequest | undefined> (request: Request, detail = ''): Request {
    const inside = unguardedOf(request)
    inside?.keyBy(`${this.kind} ${detail}`)
    return (inside?.request ?? request) as Request
  }

  /** Inside a cache, digits that each reply replaces with the fact. That must be text which needs no escaping. */
  token (request: FastifyRequest | undefined): string | undefined {
    return unguardedOf(request)?.tokenFor(`${this.kind} `)
  }
}

/** Undefined for a kind that this process does not know. */
export function readFact (name: string, request: FastifyRequest, reply: FastifyReply): unknown {
  const space = name.indexOf(' ')
  return readers.get(name.slice(0, space))?.(request, reply, name.slice(space + 1))
}

export function unguardedOf (request: FastifyRequest | undefined): Unguarded | undefined {
  return (request as { [kUnguarded]?: Unguarded } | undefined)?.[kUnguarded]
}
