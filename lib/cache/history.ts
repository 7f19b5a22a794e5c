// What became of each `<cache>` in a request, for the devtools. It is kept only outside production.
import { show } from '../support/checks.js'
import { describeLocation } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import type { Entry } from './entry/entry.js'
import { unpack } from './entry/pack.js'
import type { How } from './lookup.js'
import type { CacheUse } from './use.js'

export interface PastUse {
  readonly place: string
  readonly how: How
  /** Its attributes, for people to read. */
  readonly variables: string
  readonly tags: readonly string[]
  readonly facts: readonly string[]
  readonly secondsLeft: number
}

const MAX_USES = 200
const byRequest = new WeakMap<object, PastUse[]>()

export function noteUse ({ session, tag, attributes }: CacheUse, entry: Entry, how: How): void {
  const { request } = session.state
  const uses = request && getOrMake(byRequest, request, () => [])
  if (uses === undefined || uses.length === MAX_USES) return

  const { tags, facts, freshUntil } = entry
  const secondsLeft = Math.max(0, Math.round((freshUntil - Date.now()) / 1000))
  const given = unpack(attributes.variables) as Array<[string, unknown]>
  const variables = given.map(([name, value]) => `${name}=${show(value)}`).join(' ')
  uses.push({ place: describeLocation(tag.location), how, variables, tags, facts, secondsLeft })
}

export function usesIn (request: object): readonly PastUse[] {
  return byRequest.get(request) ?? []
}
