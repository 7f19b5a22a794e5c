// Gives the names and values of a request, whichever parser the app has.
import type { FastifyRequest, preParsingHookHandler } from 'fastify'
import { fault } from '../support/errors.js'
import { isPlainObject } from './shared/posted.js'
import type { Pairs } from './submit.js'
import { fromAppParser } from './uploads/app-parser.js'
import { isMultipart, restOfUpload } from './uploads/hooks.js'

export const URLENCODED = 'application/x-www-form-urlencoded'

/** `qs` reads no more fields than this. */
const QS_FIELDS = 1000

const copies = new WeakMap<FastifyRequest, Buffer[]>()

export function isUrlEncoded ({ headers }: FastifyRequest): boolean {
  return headers['content-type']?.toLowerCase().startsWith(URLENCODED) === true
}

/**
 * Keeps a copy of a form's bytes while the app's own parser reads them. `qs`, the usual one,
 * loses the end of a name such as `links[0].url`, and all fields past the thousandth.
 */
export const copyBody: preParsingHookHandler = (request, _reply, payload, done) => {
  if (!isUrlEncoded(request)) return done(null, payload)

  const chunks: Buffer[] = []
  let room = request.routeOptions.bodyLimit
  copies.set(request, chunks)

  // Unlike `on`, this does not start the stream before the parser listens.
  payload.prependListener('data', (chunk: Buffer | string) => {
    room -= chunk.length
    if (room >= 0) chunks.push(Buffer.from(chunk))
    else copies.delete(request)
  })
  done(null, payload)
}

export async function bodyPairs (request: FastifyRequest): Promise<Pairs> {
  const parsed = parsedPairs(request)
  if (!isMultipart(request)) return parsed

  const pairs: Pairs = parsed.map(([name, value]) => [name, fromAppParser(value)])
  return [...pairs, ...await restOfUpload(request)]
}

function parsedPairs (request: FastifyRequest): Pairs {
  const { body } = request
  const copy = copies.get(request)

  if (copy !== undefined) {
    copies.delete(request)
    const sent = new URLSearchParams(Buffer.concat(copy).toString())
    const wasRead = sent.size > 0 || !hasContent(request)
    // Where the parser has kept every name, its body counts, with whatever the app's hooks did to it.
    if (wasRead && (!isPlainObject(body) || !keepsNames(body, sent))) return [...sent]
  }

  if (isPlainObject(body)) return Object.entries(body)
  if (body instanceof URLSearchParams || body instanceof FormData) return [...body]
  // A parser may take a body and give nothing. That must not pass for a form with every field cleared.
  if (body === undefined && !hasContent(request)) return []

  const fix = `Send ${URLENCODED}, multipart/form-data or a JSON object.`
  throw fault('FST_TH_FORM_BODY', 'The body is not a form.', fix)
}

function hasContent ({ headers }: FastifyRequest): boolean {
  const length = headers['content-length']
  return length === undefined ? headers['content-type'] !== undefined : Number(length) > 0
}

function keepsNames (body: Record<string, unknown>, sent: URLSearchParams): boolean {
  const counts = new Map<string, number>()
  for (const name of sent.keys()) counts.set(name, (counts.get(name) ?? 0) + 1)

  return [...counts].every(([name, count]) => {
    const value = body[name]
    // A plain name that is gone from a small body was taken out by the app.
    if (value === undefined) return !/[.[]/.test(name) && sent.size <= QS_FIELDS
    return count === 1 || (Array.isArray(value) && value.length === count)
  })
}

/** From the URL itself, since the app may have a query parser of its own too. */
export function queryPairs ({ url }: FastifyRequest): Pairs {
  const start = url.indexOf('?')
  return start === -1 ? [] : [...new URLSearchParams(url.slice(start + 1))]
}
