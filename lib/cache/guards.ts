// Keeps a cached part from reading what is not in its key. Each such read is an error that names it.
import type { FastifyReply, FastifyRequest } from 'fastify'
import { Fact, kUnguarded, type Unguarded } from '../helpers/facts.js'
import { asksForFragment, FRAGMENT_HEADERS } from '../reply/fragments.js'
import { isRecord } from '../support/checks.js'
import { fault, type TagHelpersError } from '../support/errors.js'
import { GUARDED } from '../template/render/context.js'
import type { Variables } from '../template/render/frame.js'
import { inject } from '../template/render/provided.js'
import { activeRender } from '../template/render/render.js'
import { OWN_ATTRIBUTES } from './attributes.js'
import { CONTEXT } from './contexts.js'
import type { Asked } from './entry/entry.js'
import type { CacheUse } from './use.js'

const FRAGMENT = new Fact('fragment', request => asksForFragment(request.headers))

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
  function ask (name: string): void {
    if (activeRender()?.isPeeking === true) return

    asked.add(name)
    refuseVariable(name, outside(name), common)
  }

  const guard = new Proxy({}, {
    has (target, name) {
      if (typeof name === 'symbol' || name in target) return name === GUARDED || name in target

      ask(name)
      return name in common.defaults
    },
    get (target, name) {
      if (typeof name === 'symbol' || name in target) return Reflect.get(target, name)

      ask(name)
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
  throw variableNotInKey(name, isCode(value))
}

/** A function, a macro, or what an `import` gives. */
function isCode (value: unknown): boolean {
  if (!isRecord(value)) return typeof value === 'function'

  const members = Object.values(Object.getOwnPropertyDescriptors(value))
  return members.length > 0 && members.every(member => typeof member.value === 'function')
}

export function variableNotInKey (name: string, isCode = false): TagHelpersError {
  const problem = `The cached part reads \`${name}\`, which is not in its key.`
  return fault('FST_TH_CACHE_INPUT', problem, adviceFor(name, isCode))
}

function adviceFor (name: string, isCode: boolean): string {
  if (name === 'slot' || name === 'slots' || name === 'caller') return 'Move it out of the <cache>.'
  if (isCode) return 'Import a macro inside the <cache>, or register a function with `addFunction`.'

  const isTaken = name === 'uid' || OWN_ATTRIBUTES.includes(name)
  if (isTaken) return `Give it under another name, as in <cache my-${name}="{{ ${name} }}">.`
  return `Write <cache ${name}="{{ ${name} }}">, ${PER_REQUEST}.`
}

/** What the part does in place of the request. */
interface Part {
  memo: <T>(key: unknown, load: () => T) => T
  varyOn: (headers: readonly string[]) => void
}

export function guardedRequest (unguarded: Unguarded, { memo, varyOn }: Part): FastifyRequest {
  const { request } = unguarded

  const guarded: FastifyRequest = refusing('request', {
    [kUnguarded]: unguarded,
    log: request.log,
    memo,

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

/** Its `locals` are what the components in the part see. */
export function guardedReply (request: FastifyRequest, locals: Variables): FastifyReply {
  return refusing('reply', {
    request,
    locals: new Proxy(locals, {
      set (_target, name) {
        throw notInKey(`reply.locals.${String(name)}`)
      }
    }),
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
