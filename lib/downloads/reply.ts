// What `reply.file` and `reply.csv` do.
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { boolean, callback, isRecord, listOf, oneOf, rule, shape, show, type Check } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { CsvEncoder } from './csv.js'
import { cleanName, disposition, typeOf } from './name.js'
import { forgetBody, removeHeaders, sendStream } from './send.js'
import { discard, isNodeStream, isSource, SourceStream, type Encoder, type Source } from './stream.js'
import type { CsvOptions, FileContent, FileOptions } from './types.js'

const string = rule('a string', value => typeof value === 'string')
const mediaType = rule(
  'a media type, such as "application/pdf"',
  value => typeof value === 'string' && /^[\w.+-]+\/[\w.+-]+( *;[ -~]*)?$/.test(value)
)
const keyColumn = shape({ key: string, header: string }, ['key'])
const computedColumn = shape({ header: string, value: callback }, ['header', 'value'])
const someColumns = rule('a list of one column or more', value => Array.isArray(value) && value.length > 0)
const eachColumn = listOf((value, path) => {
  if (!isRecord(value)) string(value, path)
  else if ('value' in value) computedColumn(value, path)
  else keyColumn(value, path)
})

const FILE_FIELDS = { name: string, inline: boolean, type: mediaType }
const checkFile = shape(FILE_FIELDS)
const checkCsv = shape({
  ...FILE_FIELDS,
  columns: (value, path) => {
    someColumns(value, path)
    eachColumn(value, path)
  },
  delimiter: oneOf(',', ';', '\t', '|'),
  header: boolean,
  bom: boolean
})

/** The types in which a browser runs scripts. */
const ACTIVE_TYPE = /^[^;]*(html|xml|xsl)\s*(;|$)/i

const POLICY = 'content-security-policy'
const SANDBOX = /(?:^|[;,])\s*sandbox(?![\w-])/i

/** The policies that each reply had before its download. */
const policiesBefore = new WeakMap<FastifyReply, string[]>()

export function sendFile (reply: FastifyReply, content: FileContent, options: FileOptions = {}): FastifyReply {
  checkOptions(checkFile, options, content)
  const body = toBody(content)
  const name = cleanName(options.name ?? '')
  const type = options.type ?? typeOf(name) ?? fallbackType(content)

  setHeaders(reply, name, type, options.inline === true)
  if (content instanceof Blob) reply.header('content-length', content.size)
  return Buffer.isBuffer(body) ? reply.send(body) : sendStream(reply, body)
}

export function sendCsv<Row> (reply: FastifyReply, rows: Source<Row>, options: CsvOptions<Row> = {}): FastifyReply {
  checkOptions(checkCsv, options, rows)
  if (!isSource(rows)) throw unusable('reply.csv', rows, 'Give a list, a generator or a stream of rows.')

  const stream = new SourceStream(rows, new CsvEncoder(options))
  setHeaders(reply, cleanName(options.name ?? ''), options.type ?? 'text/csv; charset=utf-8', options.inline === true)
  return sendStream(reply, stream)
}

/** Takes a failed download's headers back, so that the error page is shown and not saved as the file. */
export function withdraw (reply: FastifyReply): void {
  const policies = policiesBefore.get(reply)
  if (policies === undefined || reply.raw.headersSent) return

  forgetBody(reply)
  removeHeaders(reply, ['content-disposition', POLICY])
  if (policies.length > 0) reply.header(POLICY, policies.join(', '))
}

function checkOptions (check: Check, options: unknown, content: unknown): void {
  try {
    check(options, '')
  } catch (error) {
    discard(content)
    throw error
  }
}

function fallbackType (content: FileContent): string {
  if (typeof content === 'string') return 'text/plain; charset=utf-8'
  if (content instanceof Blob && content.type !== '') return content.type
  return 'application/octet-stream'
}

function toBody (content: FileContent): Buffer | Readable {
  // As bytes, text is safe from serializers and from hooks that edit pages.
  if (typeof content === 'string') return Buffer.from(content)
  if (content instanceof ArrayBuffer) return Buffer.from(content)
  if (ArrayBuffer.isView(content)) return Buffer.from(content.buffer, content.byteOffset, content.byteLength)
  if (content instanceof Blob) return Readable.fromWeb(content.stream())
  if (isNodeStream(content) && !content.readableObjectMode) return content
  if (!isSource(content) || !(Symbol.asyncIterator in content)) {
    throw unusable('reply.file', content, 'Give bytes, a string, a Blob or a stream.')
  }
  // Piped as it is, a chunk that is neither text nor bytes would make the socket's `write` throw, and end the process.
  return new SourceStream<unknown>(content, byteEncoder())
}

function byteEncoder (): Encoder<unknown> {
  const chunks: Buffer[] = []
  return {
    add (chunk) {
      if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) {
        throw unusable('reply.file', chunk, 'Yield strings or bytes.')
      }
      chunks.push(Buffer.from(chunk))
      return chunk.length + 1
    },
    take: () => Buffer.concat(chunks.splice(0))
  }
}

function setHeaders (reply: FastifyReply, name: string, type: string, inline: boolean): void {
  const policies = [reply.getHeader(POLICY) ?? []].flat().map(String)
  policiesBefore.set(reply, policies)

  // An uploaded page or SVG must not run as the site.
  // The site's own policy would let it load a script that was uploaded beside it.
  const canRun = inline && ACTIVE_TYPE.test(type) && !policies.some(policy => SANDBOX.test(policy))
  if (canRun) reply.header(POLICY, [...policies, 'sandbox'].join(', '))

  reply.headers({
    'content-type': type,
    'content-disposition': disposition(name, inline),
    'x-content-type-options': 'nosniff'
  })
}

function unusable (method: string, value: unknown, fix: string): Error {
  discard(value)
  const problem = `\`${method}\` cannot send ${show(value)}.`
  return fault('FST_TH_DOWNLOAD', problem, value instanceof Promise ? 'Await it first.' : fix)
}
