// What a GOV.UK page needs of its reply: its files with the nonce, and "Error: " in the title after a failed post.
import type { FastifyReply, FastifyRequest, onSendHookHandler } from 'fastify'
import type { Registrar } from '../../app/registrar.js'
import { toAttributes } from '../../html/attributes.js'
import { html } from '../../html/html.js'
import type { Form } from '../types.js'
import { SHEET, START } from './files.js'

/** The word "Error" in the language of each request whose page has shown one. */
const errorWords = new WeakMap<FastifyRequest, unknown>()

export function noteError (request: FastifyRequest | undefined, word: unknown): void {
  if (request !== undefined) errorWords.set(request, word)
}

/** A page replaces the whole block of the title, so no template can add to it. */
export const markFailedTitle: onSendHookHandler = (request, reply, payload, done) => {
  const { form } = request as { form?: Form }
  const hasFailed = errorWords.has(request) || (form !== undefined && form.errors.length > 0)
  if (!hasFailed || typeof payload !== 'string' || /json/.test(String(reply.getHeader('content-type')))) {
    return done(null, payload)
  }

  const prefix = html`${errorWords.get(request) ?? 'Error'}: `.toString()
  const title = /<head[\s>][^]*?<title[^>]*>\s*/.exec(payload)
  const at = title === null ? -1 : title.index + title[0].length

  const isDone = at === -1 || payload.startsWith(prefix, at)
  done(null, isDone ? payload : payload.slice(0, at) + prefix + payload.slice(at))
}

/** `filesUrl` has its hash already, so the tags are printed as they are, and not looked up in `assets.root`. */
export function addLayoutFunctions (helpers: Registrar, filesUrl: string): void {
  helpers.addFunction('govukAssetPath', () => `${filesUrl}/assets`)
  helpers.addFunction('govukNonce', ({ reply }) => helmetNonces(reply)?.script)

  helpers.addFunction('govukSheet', ({ reply }, nonce: unknown) => {
    const attrs = toAttributes({ href: `${filesUrl}/${SHEET}`, nonce: helmetNonces(reply)?.style ?? nonce })
    return html`<link rel="stylesheet" ${attrs}>`
  })
  helpers.addFunction('govukScript', (_context, nonce: unknown) => {
    return html`<script type="module" ${toAttributes({ src: `${filesUrl}/${START}`, nonce })}></script>`
  })
}

function helmetNonces (reply: FastifyReply | undefined): { script?: string, style?: string } | undefined {
  return reply && Reflect.get(reply, 'cspNonce')
}
