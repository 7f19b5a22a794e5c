// Reads and changes the Content Security Policy of a reply.
import type { FastifyReply } from 'fastify'

const HEADERS = ['content-security-policy', 'content-security-policy-report-only']

/** All its policies, with commas between. Those that are enforced come first. */
export function policyOf (reply: FastifyReply): string {
  return HEADERS.flatMap(name => reply.getHeader(name) ?? []).join(', ')
}

export function changePolicies (reply: FastifyReply, change: (policy: string) => string): void {
  for (const name of HEADERS) {
    const header = reply.getHeader(name)
    if (header === undefined) continue

    const policies = [header].flat().join(', ').split(',')
    reply.header(name, policies.map(change).join(','))
  }
}
