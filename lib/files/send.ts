// Answers a request with one file: its caching headers, conditional requests and ranges.
import type { FastifyReply, FastifyRequest } from 'fastify'
import mime from 'mime'
import { openUnchanged } from './disk.js'
import type { AssetFile } from './file.js'

interface Range {
  start: number
  end: number
}

const TEXT = /^text\/|^application\/(?:json|manifest\+json)$/

/** False, with the reply untouched, if the file on the disk no longer has the bytes that were hashed. */
export async function sendFile (request: FastifyRequest, reply: FastifyReply, file: AssetFile, headers: Record<string, string>): Promise<boolean> {
  const handle = 'body' in file ? undefined : await openUnchanged(file)
  if (handle === undefined && !('body' in file)) return false
  const etag = `"${file.hash}"`
  const { 'if-none-match': known, 'if-range': rangeOf = etag, range: wanted } = request.headers
  const range = request.method === 'GET' && rangeOf === etag ? parseRange(wanted, file.size) : undefined
  const { start, end } = range ?? { start: 0, end: file.size - 1 }
  const isFresh = known !== undefined && (known === '*' || known.includes(etag))
  const hasBody = !isFresh && request.method === 'GET' && start <= end
  if (!hasBody) await handle?.close()

  reply.headers(headers).header('etag', etag).header('accept-ranges', 'bytes')
  if (isFresh) {
    reply.code(304).send()
  } else if (range !== undefined && start > end) {
    reply.code(416).header('cache-control', 'no-store').header('content-range', `bytes */${file.size}`).send()
  } else {
    if (range !== undefined) reply.code(206).header('content-range', `bytes ${start}-${end}/${file.size}`)
    // A range counts in the bytes of the file, so @fastify/compress must leave it as it is.
    if (range !== undefined) request.headers['x-no-compression'] = 'true'
    reply.type(typeOf(file.path)).header('x-content-type-options', 'nosniff').header('content-length', end - start + 1)
    reply.send(!hasBody ? undefined : 'body' in file ? file.body.subarray(start, end + 1) : handle!.createReadStream({ start, end }))
  }
  return true
}

function typeOf (path: string): string {
  const type = /\.cjs$/i.test(path) ? 'text/javascript' : mime.getType(path) ?? 'application/octet-stream'
  return TEXT.test(type) ? `${type}; charset=utf-8` : type
}

/** One range of bytes, which starts after its end if the file has none of them. Any other header is ignored, as HTTP allows. */
function parseRange (header: string | undefined, size: number): Range | undefined {
  const [, first = '', last = ''] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? []
  if (first === '') return last === '' ? undefined : { start: Math.max(size - Number(last), 0), end: size - 1 }
  if (last !== '' && Number(last) < Number(first)) return undefined
  return { start: Number(first), end: last === '' ? size - 1 : Math.min(Number(last), size - 1) }
}
