// Gives a form route its multipart posts, whatever parsers the app has, and leaves other routes alone.
//
// Fastify has no parser for one route, and one for the whole context would take these posts from the app's own.
// So the body is read before Fastify looks for a parser, and for that moment the request seems to have none.
import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest, preParsingHookHandler, preValidationHookHandler } from 'fastify'
import type { Definition } from '../definition.js'
import type { Settings } from '../settings.js'
import type { Pairs } from '../submit.js'
import { closeAppParser, watchAppParser } from './app-parser.js'
import { unreadable } from './multipart.js'
import { Upload } from './upload.js'

const MULTIPART = 'multipart/form-data'
const BODY_HEADERS = ['content-type', 'content-length', 'transfer-encoding']

const uploads = new WeakMap<FastifyRequest, Upload>()
const hiddenHeaders = new WeakMap<FastifyRequest, IncomingHttpHeaders>()
/** The bodies that the app's own parser gets to see first. */
const offered = new WeakMap<FastifyRequest, Readable>()

export function isMultipart ({ headers, method }: FastifyRequest): boolean {
  const hasBody = method !== 'GET' && method !== 'HEAD'
  return hasBody && headers['content-type']?.toLowerCase().startsWith(MULTIPART) === true
}

export function multipartHooks (
  definition: Definition,
  settings: Settings
): { preParsing: preParsingHookHandler, preValidation: preValidationHookHandler } {
  async function start (source: Readable, reply: FastifyReply): Promise<void> {
    closeAppParser(reply.request)

    const upload = new Upload(source, reply, definition, settings)
    uploads.set(reply.request, upload)
    reply.request.body = toBody(await upload.readText())
  }

  return {
    preParsing (request, reply, payload, done) {
      if (!isMultipart(request)) return done(null, payload)

      if (request.headers['content-length'] === '0') return done(unreadable('it is empty'))

      // The handler of a form with no file field may be reading its files from what that parser gives.
      if (!definition.hasFiles && request.server.hasContentTypeParser(MULTIPART)) {
        offered.set(request, payload)
        watchAppParser(request)
        return done(null, payload)
      }

      start(payload, reply).then(() => {
        hideBody(request)
        done(null, payload)
      }, done)
    },

    preValidation (request, reply, done) {
      const hidden = hiddenHeaders.get(request)
      if (hidden !== undefined) Object.assign(request.raw.headers, hidden)

      const source = offered.get(request)
      if (source === undefined || request.body !== undefined) return done()
      if (source.readableDidRead) return done(unreadable('another parser has read it, and has given no fields'))

      start(source, reply).then(() => done(), done)
    }
  }
}

/** The files of a post, and what came after the first. Call it once the request is let in. */
export async function restOfUpload (request: FastifyRequest): Promise<Pairs> {
  return await uploads.get(request)?.readFiles() ?? []
}

function hideBody (request: FastifyRequest): void {
  const { headers } = request.raw
  const present = BODY_HEADERS.filter(name => headers[name] !== undefined)

  hiddenHeaders.set(request, Object.fromEntries(present.map(name => [name, headers[name]])))
  for (const name of present) delete headers[name]
}

/** As @fastify/formbody has it: a name that comes again has a list. */
function toBody (pairs: Pairs): Record<string, unknown> {
  const body: Record<string, unknown> = Object.create(null)

  for (const [name, value] of pairs) {
    const earlier = body[name]
    if (Array.isArray(earlier)) earlier.push(value)
    else body[name] = earlier === undefined ? value : [earlier, value]
  }
  return body
}
