// Keeps a cached part from reading what is not in its key. Each such read is an error that names it.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { memo } from '../app/memo.js'
import { Fact, kUnguarded, type Unguarded } from '../helpers/facts.js'
import { asksForFragment, FRAGMENT_HEADERS } from '../reply/fragments.js'
import { fault, type TagHelpersError } from '../support/errors.js'
import { GUARDED } from '../template/render/context.js'
import type { Variables } from '../template/render/frame.js'
import { inject } from '../template/render/provided.js'
import { activeRender } from '../template/render/render.js'
import type { Asked } from './entry/entry.js'
import type { Session } from './session.js'
import type { CacheUse } from './use.js'

const FRAGMENT = new Fact('fragment', request => asksForFragment(request.headers))
/** Contexts that share their views may each have a database of their own. */
const CONTEXT = new Fact('context', request => request.server.prefix)

const PER_REQUEST = 'or read it in a component that has `cache: false`'
/** Promises, loggers and `JSON.stringify` ask any object for these. */
const PROBED = new Set(['then', 'toJSON', 'constructor'])

/** What every request has alike: `defaultContext`, and the globals. */
export interface Common {
  readonly defaults: Variables
  readonly globals: Variables
}

/** What a part would get by a name, if it stood in the page uncached. */
type Outside = (name: string) => unknown

export function pageVariable ({ page: { values, frame, context } }: CacheUse, name: string): unknown {
  const own = Object.hasOwn(values, name) ? values[name] : frame?.lookup(name)
  return own === undefined ? context.lookup(name) : own
}

/** `own`, over what is common. Any other name is noted in `asked`, and refused if there is such a variable. */
export function guardedVariables (own: Variables, outside: Outside, common: Common, asked: Set<string>): Variables {
  const guard = new Proxy({}, {
    has: (target, name) => name === GUARDED || name in common.defaults || name in target,

    get (target, name) {
      if (typeof name === 'symbol' || name in target) return Reflect.get(target, name)

      if (activeRender()?.isPeeking !== true) {
        asked.add(name)
        refuseVariable(name, outside(name), common)
      }
      return common.defaults[name]
    }
  })
  return Object.assign(Object.create(guard), own)
}

/** Throws if this page has what an entry looked for in vain, or took from what is common. */
export function refuseAsked (use: CacheUse, { variables, locals, provided }: Asked, common: Common): void {
  for (const name of variables) refuseVariable(name, pageVariable(use, name), common)
  for (const name of locals) refuseVariable(name, use.locals.lookup(name), common)

  const name = provided.find(key => inject(use.place, key) !== undefined)
  if (name === undefined) return

  const fix = 'Give it to <cache> as an attribute, and provide it again inside.'
  throw fault('FST_TH_CACHE_INPUT', `The cached part reads \`${name}\`, which is provided outside it.`, fix)
}

function refuseVariable (name: string, value: unknown, { defaults, globals }: Common): void {
  if (value === undefined || value === (name in defaults ? defaults[name] : globals[name])) return
  throw variableNotInKey(name)
}

export function variableNotInKey (name: string): TagHelpersError {
  return fault(
    'FST_TH_CACHE_INPUT',
    `The cached part reads \`${name}\`, which is not in its key.`,
    `Write <cache ${name}="{{ ${name} }}">, ${PER_REQUEST}.`
  )
}

export function guardedRequest (session: Session, unguarded: Unguarded, varyOn: VaryOn): FastifyRequest {
  const { request } = unguarded

  const guarded: FastifyRequest = refusing('request', {
    [kUnguarded]: unguarded,
    log: request.log,
    // What the page has loaded may be one visitor's, so the cached parts share a memo of their own.
    memo: <T>(key: unknown, load: () => T) => memo(session, key, load),

    get server () {
      return CONTEXT.from(guarded).server
    },
    get isFragment () {
      varyOn(FRAGMENT_HEADERS)
      return asksForFragment(FRAGMENT.from(guarded).headers)
    }
  })
  return guarded
}

type VaryOn = (headers: readonly string[]) => void

export function guardedReply (request: FastifyRequest): FastifyReply {
  return refusing('reply', {
    request,
    log: request.log,
    get server () {
      return request.server
    }
  })
}

export function notInKey (what: string): Error {
  const fix = `Give what it needs to <cache> as an attribute, ${PER_REQUEST}.`
  return fault('FST_TH_CACHE_INPUT', `The cached part uses \`${what}\`, which differs from request to request.`, fix)
}

/** An object that has only the members of `allowed`, and throws for any other. */
function refusing<T> (name: string, allowed: object): T {
  return new Proxy(allowed, {
    get (target, member) {
      if (Object.hasOwn(target, member)) return Reflect.get(target, member)
      if (typeof member === 'symbol' || PROBED.has(member)) return undefined
      throw notInKey(`${name}.${member}`)
    },
    set (_target, member) {
      throw notInKey(`${name}.${String(member)}`)
    }
  }) as T
}
