// The secrets of a reply: its CSP nonces, and the key by which the browser knows its tags as the server's.
import { randomBytes } from 'node:crypto'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { synchronous, type FileOptions, type Nonce } from '../../files/options.js'
import { isRecord, show } from '../../support/checks.js'
import { fault } from '../../support/errors.js'

/** The response header from which the loader learns the key. */
export const KEY_HEADER = 'tag-helpers-key'

/** All but `key` are attributes with a space before them, or empty. */
export interface ReplySecrets {
  /** Empty where there is neither a nonce nor a loader. */
  readonly key: string
  readonly keyAttribute: string
  readonly scriptNonce: string
  readonly styleNonce: string
}

export const NO_SECRETS: ReplySecrets = {
  key: '',
  keyAttribute: '',
  scriptNonce: '',
  styleNonce: ''
}

/** What @fastify/helmet adds to a reply. */
interface HelmetReply {
  cspNonce?: Nonce | null
}

export function secretsFor (
  options: FileOptions,
  request: FastifyRequest | undefined,
  reply: FastifyReply | undefined
): ReplySecrets {
  if (request === undefined) return NO_SECRETS

  const given = synchronous(options.nonce?.(request), 'assets.nonce')
  const nonce = given ?? (reply as HelmetReply | undefined)?.cspNonce
  const hasLoader = options.fragments === true
  if (!nonce && !hasLoader) return NO_SECRETS

  const key = randomBytes(8).toString('hex')
  const { script, style } = isRecord(nonce) ? nonce : { script: nonce, style: nonce }
  return {
    key,
    keyAttribute: hasLoader ? ` data-th-key="${key}"` : '',
    scriptNonce: nonceAttribute(script),
    styleNonce: nonceAttribute(style)
  }
}

/** Tells the instance starter that only instances with a key from the server may start, and that this is one. */
export function trustScript ({ key }: ReplySecrets): string {
  return `(self[Symbol.for("tag-helpers.keys")]??=new Map).set("*",false).set("${key}",true)`
}

function nonceAttribute (nonce: unknown): string {
  if (nonce === undefined || nonce === null || nonce === '') return ''
  if (typeof nonce === 'string' && /^[\w+/=-]+$/.test(nonce)) return ` nonce="${nonce}"`

  throw fault(
    'FST_TH_OPTION',
    `The CSP nonce is ${show(nonce)}.`,
    'Make `assets.nonce` give the bare value, in base64 or hex.'
  )
}
