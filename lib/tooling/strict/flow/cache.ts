// `<cache>`, whose body sees its attributes and nothing else of the page.
import { tagOf } from '../../../template/compile/registry.js'
import type { HelperNode } from '../../../template/parse/nodes.js'
import { TEXT, UNKNOWN } from '../types/value.js'
import { Variables } from '../types/variables.js'
import type { GivenAttributes } from './attributes.js'
import { Scope } from './scope.js'
import type { Visit } from './visit.js'

export function isolatesBody (node: HelperNode): boolean {
  return tagOf(node).isolatesBody !== undefined
}

export function walkIsolated (visit: Visit, node: HelperNode, attributes: GivenAttributes): void {
  const { flow, file } = visit
  const variables = attributes.toVariables(visit, tagOf(node).isolatesBody)
  const cache = { variables, file, key: new Scope(undefined, 'body', variables).key }

  const inner = { ...visit, cache, form: UNKNOWN, component: undefined }
  flow.walk({ ...inner, scope: seenInCache(inner, visit.scope) }, node.body)
}

/** What is left of a scope of the page in the body of a cache, or in a macro that is called there. */
export function seenInCache ({ flow, file, cache }: Visit, outer: Scope): Scope {
  if (cache === undefined) return outer

  const { scope } = outer.copy()
  const { app } = flow
  // With a spread, any name may be an attribute. A file that is imported has variables of its own.
  const refuses = app.hasCache && !cache.variables.isOpen && file === cache.file

  for (const [name, member] of refuses ? scope.all() : []) {
    const isOfRequest = scope.own.has(name) || app.locals.members.has(name)
    if (isOfRequest && !member.isDefinition && !app.isCommon(name)) scope.own.set(name, { ...member, isUncached: true })
  }

  if (scope.own.has('uid')) scope.own.set('uid', { value: TEXT })
  return scope.copy(cache.variables).scope
}

/**
 * What a component in a cache has in place of `reply.locals`, and the cache that it is still in. One with
 * `cache: false` leaves it.
 */
export function enterComponent ({ flow, file, cache }: Omit<Visit, 'scope'>): [Variables, Visit['cache']] {
  const { app, project } = flow
  const variables = new Variables()
  const isPerRequest = cache && app.isPerRequest(project.componentName(file.path) ?? '')
  if (cache === undefined || isPerRequest === true) return [variables, undefined]

  const refuses = app.hasCache && isPerRequest === false && !cache.variables.isOpen
  for (const [name, member] of refuses ? app.locals.members : []) {
    if (!app.isCommon(name)) variables.members.set(name, { ...member, isUncached: true })
  }

  for (const [name, member] of cache.variables.members) variables.members.set(name, member)
  variables.isOpen = cache.variables.isOpen
  return [variables, isPerRequest === false ? cache : { ...cache, variables: Variables.open(), key: 'unknown' }]
}
