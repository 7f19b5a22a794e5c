// Asks the functions of a form's fields, once a request: what the user may do, and what there is to choose.
import type { FastifyRequest } from 'fastify'
import { show } from '../support/checks.js'
import { getOrMake } from '../support/maps.js'
import { after, isThenable } from '../support/promises.js'
import { childrenOf, type ModelField } from './model.js'
import { readOptions, type Offered } from './options.js'
import { wrongDefinition } from './schema/keywords.js'
import type { Access } from './shared/field.js'

export interface Answers {
  readonly access: ReadonlyMap<ModelField, Access>
  /** For each field that has the option `options`, and that the user may see. */
  readonly options: ReadonlyMap<ModelField, Offered[]>
}

type Question = (request: FastifyRequest) => unknown
type AnswerOf = (question: Question) => unknown

/** From the most to the least that a user may do. */
export const ACCESS: Access[] = ['edit', 'read', 'hide']

const answered = new WeakMap<FastifyRequest, Map<Question, unknown>>()

/** Gives a promise only while an answer is awaited, so that a page stays synchronous where it can. */
export function answersFor (
  { root, fields }: { root: ModelField, fields: ModelField[] },
  request: FastifyRequest | undefined
): Answers | Promise<Answers> {
  // With no request there is nobody to grant anything to, and nothing to ask for choices.
  return after(ask(fields.map(({ access }) => access), request, 'hide'), accessOf => {
    const access = resolveAccess(root, accessOf)
    const choosers = fields.filter(field => field.options !== undefined && access.get(field) !== 'hide')

    return after(ask(choosers.map(({ options }) => options), request, []), optionsOf => {
      const options = new Map<ModelField, Offered[]>()
      for (const field of choosers) {
        const given = typeof field.options === 'function' ? optionsOf(field.options) : field.options
        options.set(field, readOptions(given, field.path))
      }
      return { access, options }
    })
  })
}

/** Calls those of `options` that are functions. With no request, each answer is `fallback`. */
function ask (
  options: unknown[],
  request: FastifyRequest | undefined,
  fallback: unknown
): AnswerOf | Promise<AnswerOf> {
  const questions = options.filter((option): option is Question => typeof option === 'function')
  if (request === undefined || questions.length === 0) return () => fallback

  const known = getOrMake(answered, request, () => new Map())
  for (const question of questions) {
    if (!known.has(question)) known.set(question, start(question, request, known))
  }

  const answerOf: AnswerOf = question => known.get(question)
  const pending = questions.map(answerOf).filter(answer => answer instanceof Promise)
  return pending.length === 0 ? answerOf : Promise.all(pending).then(() => answerOf)
}

/** A throw becomes a rejection, so that the functions which were asked before it are still waited for. */
function start (question: Question, request: FastifyRequest, known: Map<Question, unknown>): unknown {
  try {
    const answer = question(request)
    return isThenable(answer) ? Promise.resolve(answer).then(value => known.set(question, value)) : answer
  } catch (error) {
    return Promise.reject(error)
  }
}

/** A field allows no more than its group does, and a group no more than the most open of its fields. */
function resolveAccess (root: ModelField, answerOf: AnswerOf): Map<ModelField, Access> {
  const result = new Map<ModelField, Access>()

  /** Levels are indexes into `ACCESS`. */
  function visit (field: ModelField, inherited: number): number {
    let level = Math.max(inherited, ownLevel(field, answerOf))
    result.set(field, 'edit')

    // A field that is known already is the way back into a recursive schema.
    const children = childrenOf(field).filter(child => !result.has(child))
    if (children.length > 0) level = Math.min(...children.map(child => visit(child, level)))

    result.set(field, ACCESS[level] ?? 'hide')
    return level
  }

  visit(root, 0)
  return result
}

function ownLevel ({ access = 'edit', path, schema }: ModelField, answerOf: AnswerOf): number {
  const answer = typeof access === 'function' ? answerOf(access) : access
  const level = ACCESS.findIndex(each => each === answer)
  if (level !== -1) return Math.max(level, schema.readOnly === true ? ACCESS.indexOf('read') : 0)

  const problem = `The \`access\` of the field "${path}" gave ${show(answer)}.`
  throw wrongDefinition(problem, 'Return "edit", "read" or "hide".')
}
