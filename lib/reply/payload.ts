// Tells the payloads that Fastify writes as JSON from those that it sends as they are.

export function isJsonPayload (payload: unknown): boolean {
  if (typeof payload === 'number' || typeof payload === 'boolean') return true
  if (typeof payload !== 'object' || payload === null) return false

  return !(payload instanceof Error) && !ArrayBuffer.isView(payload) && !isStream(payload) && !isResponse(payload)
}

function isStream ({ pipe, getReader }: { pipe?: unknown, getReader?: unknown }): boolean {
  return typeof pipe === 'function' || typeof getReader === 'function'
}

/** By its tag, since a `Response` may come from another copy of undici. */
function isResponse (payload: object): boolean {
  return Object.prototype.toString.call(payload) === '[object Response]'
}
