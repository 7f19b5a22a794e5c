// Answers a request with one file: its caching headers, conditional requests and ranges.
import type { FileHandle } from 'node:fs/promises'
import type { FastifyReply, FastifyRequest } from 'fastify'
import mime from 'mime'
import parseRanges, { type Range } from 'range-parser'
import { openUnchanged } from './disk.js'
import type { AssetFile } from './file.js'

const TEXT = /^text\/|^application\/(?:json|manifest\+json)$/
/** Any other `Range` header is ignored, as HTTP allows. */
const ONE_RANGE = /^bytes=(\d*)-(\d*)$/i

/** What range-parser gives in place of ranges. */
const UNSATISFIABLE = -1
const MALFORMED = -2

/** The part of a file that a request asks for. Undefined for all of it. */
type Wanted = Range | typeof UNSATISFIABLE | undefined

/** False, with the reply untouched, if the file on the disk no longer has the bytes that were hashed. */
export async function sendFile (
  reply: FastifyReply,
  file: AssetFile,
  headers: Record<string, string>
): Promise<boolean> {
  const content = 'body' in file ? file.body : await openUnchanged(file)
  if (content === undefined) return false

  const { request } = reply
  const etag = `"${file.hash}"`
  const isFresh = clientHas(request, etag)
  const range = wantedRange(request, etag, file.size)

  const hasBody = request.method === 'GET' && !isFresh && range !== UNSATISFIABLE && file.size > 0
  if (!hasBody && !Buffer.isBuffer(content)) await content.close()

  reply.headers({ ...headers, etag, 'accept-ranges': 'bytes' })

  if (isFresh) {
    reply.code(304).send()
  } else if (range === UNSATISFIABLE) {
    reply.headers({ 'cache-control': 'no-store', 'content-range': `bytes */${file.size}` })
    reply.code(416).send()
  } else {
    sendBytes(reply, file, range, hasBody ? content : undefined)
  }

  return true
}

/** With no `content`, it sends the headers alone. */
function sendBytes (
  reply: FastifyReply,
  file: AssetFile,
  range: Range | undefined,
  content: Buffer | FileHandle | undefined
): void {
  const { start, end } = range ?? wholeOf(file.size)

  if (range !== undefined) {
    reply.code(206).header('content-range', `bytes ${start}-${end}/${file.size}`)
    // A range counts in the bytes of the file, so @fastify/compress must leave it as it is.
    reply.request.headers['x-no-compression'] = 'true'
  }

  const body = Buffer.isBuffer(content) ? content.subarray(start, end + 1) : content?.createReadStream({ start, end })
  reply
    .type(typeOf(file.path))
    .header('x-content-type-options', 'nosniff')
    .header('content-length', end - start + 1)
    .send(body)
}

function clientHas (request: FastifyRequest, etag: string): boolean {
  const known = request.headers['if-none-match']
  return known !== undefined && (known === '*' || known.includes(etag))
}

function wantedRange ({ method, headers }: FastifyRequest, etag: string, size: number): Wanted {
  const { range: header, 'if-range': version = etag } = headers
  if (header === undefined || method !== 'GET' || version !== etag) return undefined

  const match = ONE_RANGE.exec(header)
  if (match === null) return undefined

  const ranges = parseRanges(size, header)
  if (ranges === MALFORMED) return undefined
  if (ranges !== UNSATISFIABLE) return ranges[0]

  // range-parser refuses two more kinds of range than HTTP does.
  const [, first, last] = match
  const isBackwards = last !== '' && Number(last) < Number(first)
  if (isBackwards) return undefined

  const isLongSuffix = first === '' && size > 0 && Number(last) > size
  return isLongSuffix ? wholeOf(size) : UNSATISFIABLE
}

function wholeOf (size: number): Range {
  return { start: 0, end: size - 1 }
}

function typeOf (path: string): string {
  const known = /\.cjs$/i.test(path) ? 'text/javascript' : mime.getType(path)
  const type = known ?? 'application/octet-stream'
  return TEXT.test(type) ? `${type}; charset=utf-8` : type
}
