// The headers that follow from a file's name.
import { extname } from 'node:path/posix'
import { create } from 'content-disposition'
import mime from 'mime'

/** What file systems allow. It also keeps the header within what proxies take. */
const MAX_BYTES = 255
const MAX_EXTENSION = 16

/** A name that can be saved and shows what it is. It is empty when nothing is left. */
export function cleanName (name: string): string {
  const clean = name
    .replace(/\p{Surrogate}/gu, '\uFFFD')
    // These can make "fdp.exe" read as "exe.pdf".
    .replace(/[\u202A-\u202E\u2066-\u2069]/g, '')
    .replace(/[\p{Control}\u2028\u2029]+/gu, ' ')
    .replace(/[/\\]/g, '_')
    .trim()
  return /^\.*$/.test(clean) ? '' : shorten(clean)
}

export function disposition (name: string, inline: boolean): string {
  const type = inline ? 'inline' : 'attachment'
  return name === '' ? type : create(name, { type, fallback: toAscii(name) })
}

export function typeOf (name: string): string | undefined {
  const type = mime.getType(extname(`_${name}`))
  if (type === null) return undefined
  return type.startsWith('text/') ? `${type}; charset=utf-8` : type
}

function shorten (name: string): string {
  if (Buffer.byteLength(name) <= MAX_BYTES) return name

  const extension = extname(name).length <= MAX_EXTENSION ? extname(name) : ''
  const room = new Uint8Array(MAX_BYTES - Buffer.byteLength(extension))
  // `encodeInto` stops before a character that does not fit whole.
  const { read } = new TextEncoder().encodeInto(name, room)
  return name.slice(0, read) + extension
}

/** For clients that do not read `filename*`. They disagree about quotes, semicolons and percent signs too. */
function toAscii (name: string): string {
  return name.normalize('NFD').replace(/\p{Mark}/gu, '').replace(/[^ -~]|[";%]/gu, '_')
}
