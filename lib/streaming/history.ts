// What became of each `<defer>` in a request, for the devtools. It is kept only outside production.
import { describeLocation, messageOf } from '../support/errors.js'
import { getOrMake } from '../support/maps.js'
import type { Deferred } from './deferred.js'
import type { Parts } from './parts.js'

export interface PastPart {
  readonly place: string
  readonly how: 'in place' | 'streamed' | 'not sent'
  /** Undefined if it never got ready. */
  readonly milliseconds: number | undefined
  readonly errors: readonly string[]
}

const MAX_PARTS = 200
const byRequest = new WeakMap<object, Parts[]>()

export function noteParts (parts: Parts): void {
  const { request } = parts.render.state
  const renders = request && getOrMake(byRequest, request, () => [])
  // A request that sends events may render for days.
  if (renders !== undefined && renders.length < MAX_PARTS) renders.push(parts)
}

export function partsIn (request: object): PastPart[] {
  const all = byRequest.get(request)?.flatMap(parts => parts.all) ?? []

  return all.slice(0, MAX_PARTS).map(part => ({
    place: describeLocation(part.location),
    how: howOf(part),
    milliseconds: part.milliseconds,
    errors: part.failures.map(messageOf)
  }))
}

function howOf ({ state, section }: Deferred): PastPart['how'] {
  if (state === 'sent') return 'streamed'
  return state === 'ready' && !section.isLate ? 'in place' : 'not sent'
}
