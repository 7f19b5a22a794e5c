// Lives beside the app's own @fastify/multipart, in any of its modes.
import type { FastifyRequest } from 'fastify'
import { isRecord } from '../../support/checks.js'
import { fault } from '../../support/errors.js'
import { Problem } from '../shared/messages.js'
import { unreadable } from './multipart.js'

/** The methods with which that plugin reads a body. */
const READERS = ['file', 'files', 'parts', 'saveRequestFiles']

type ReadParts = (...options: unknown[]) => AsyncIterable<unknown>

/** In the mode `keyValues` it hides that it has cut a value short, and in any it calls a broken body a 500. */
export function watchAppParser (request: FastifyRequest): void {
  if (!('parts' in request) || typeof request.parts !== 'function') return
  const readParts = request.parts.bind(request) as ReadParts

  request.parts = async function * (...options: unknown[]): AsyncIterable<unknown> {
    try {
      for await (const part of readParts(...options)) {
        refuseIfCut(part)
        yield part
      }
    } catch (error) {
      throw isRecord(error) && Number(error.statusCode) < 500 ? error : unreadable(error)
    }
  }
}

/** For when the form reads the body. That plugin would wait for ever for parts that are gone. */
export function closeAppParser (request: FastifyRequest): void {
  if (!('isMultipart' in request)) return
  request.isMultipart = () => false

  for (const name of READERS) {
    Reflect.set(request, name, () => {
      throw fault(
        'FST_TH_FORM_DEFINITION',
        `\`request.${name}()\` has nothing to read, since the route's form has read the body.`,
        'Give the form a file field, and take the file from its `data`. For a token check alone, use `config.csrf`.'
      )
    })
  }
}

/** What it has put in the body for one name, as a value that the binder can read. */
export function fromAppParser (value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fromAppParser)
  if (value instanceof Uint8Array) return value.length === 0 ? '' : new Problem('invalid')
  if (!isRecord(value) || typeof value.fieldname !== 'string') return value

  if (value.type === 'field') return value.value
  return value.filename ? new Problem('invalid') : ''
}

function refuseIfCut (part: unknown): void {
  if (!isRecord(part) || part.valueTruncated !== true) return
  throw unreadable(`the app's multipart parser has cut "${String(part.fieldname)}" short`)
}
