// Finds what the user of a request may do with each field.
import type { FastifyRequest } from 'fastify'
import { show } from '../support/checks.js'
import { childrenOf, type ModelField } from './model.js'
import { wrongDefinition } from './schema.js'
import type { Access } from './shared/field.js'

export type AccessMap = ReadonlyMap<ModelField, Access>
type Ask = Extract<ModelField['access'], (request: never) => unknown>

/** From the most to the least that a user may do. */
export const ACCESS: Access[] = ['edit', 'read', 'hide']

const answers = new WeakMap<FastifyRequest, Map<Ask, unknown>>()

/** Gives a promise only while an answer is awaited, so that a page stays synchronous where it can. */
export function accessFor (root: ModelField, fields: ModelField[], request: FastifyRequest | undefined): AccessMap | Promise<AccessMap> {
  const asks = fields.map(({ access }) => access).filter(access => typeof access === 'function')
  // With no request there is nobody to grant anything to.
  if (request === undefined || asks.length === 0) return resolve(root, () => 'hide')
  const known = answers.get(request) ?? new Map<Ask, unknown>()
  answers.set(request, known)
  for (const ask of asks) if (!known.has(ask)) known.set(ask, start(ask, request, known))
  const pending = asks.map(ask => known.get(ask)).filter(answer => answer instanceof Promise)
  const finish = (): AccessMap => resolve(root, ask => known.get(ask))
  return pending.length === 0 ? finish() : Promise.all(pending).then(finish)
}

/** A throw becomes a rejection, so that the functions which were asked before it are still waited for. */
function start (ask: Ask, request: FastifyRequest, known: Map<Ask, unknown>): unknown {
  try {
    const answer = ask(request)
    return typeof (answer as Partial<Promise<Access>> | undefined)?.then === 'function' ? Promise.resolve(answer).then(value => known.set(ask, value)) : answer
  } catch (error) {
    return Promise.reject(error)
  }
}

/** A field allows no more than its group does, and a group no more than the most open of its fields. */
function resolve (root: ModelField, answerOf: (ask: Ask) => unknown): AccessMap {
  const result = new Map<ModelField, Access>()
  const visit = (field: ModelField, inherited: number): number => {
    const answer = typeof field.access === 'function' ? answerOf(field.access) : field.access ?? 'edit'
    if (!ACCESS.includes(answer as Access)) {
      throw wrongDefinition(`The \`access\` of the field "${field.path}" gave ${show(answer)}.`, 'Return "edit", "read" or "hide".')
    }
    let level = Math.max(inherited, ACCESS.indexOf(answer as Access), field.schema.readOnly === true ? 1 : 0)
    result.set(field, ACCESS[level]!)
    // A field that is known already is the way back into a recursive schema.
    const children = childrenOf(field).filter(child => !result.has(child))
    if (children.length > 0) level = Math.min(...children.map(child => visit(child, level)))
    result.set(field, ACCESS[level]!)
    return level
  }
  visit(root, 0)
  return result
}
