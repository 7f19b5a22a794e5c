// What ties the tags of a reply to that reply: its CSP nonces, and the key by which the browser knows them as the server's.
import { randomBytes } from 'node:crypto'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { FileOptions, Nonce } from '../../files/options.js'
import { synchronous } from '../../files/public-files.js'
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

export const NO_SECRETS: ReplySecrets = { key: '', keyAttribute: '', scriptNonce: '', styleNonce: '' }

export function secretsFor (options: FileOptions, request: FastifyRequest | undefined, reply: FastifyReply | undefined): ReplySecrets {
  if (request === undefined) return NO_SECRETS
  const nonce = synchronous(options.nonce?.(request), 'assets.nonce') ?? (reply as { cspNonce?: Nonce | null } | undefined)?.cspNonce
  if (!nonce && options.fragments !== true) return NO_SECRETS
  const key = randomBytes(8).toString('hex')
  const { script, style } = isRecord(nonce) ? nonce : { script: nonce, style: nonce }
  return { key, keyAttribute: options.fragments === true ? ` data-th-key="${key}"` : '', scriptNonce: attributeOf(script), styleNonce: attributeOf(style) }
}

/** Tells the instance starter that only instances with a key from the server may start, and that this is one. */
export function trustScript ({ key }: ReplySecrets): string {
  return `(self[Symbol.for("tag-helpers.keys")]??=new Map).set("*",false).set("${key}",true)`
}

function attributeOf (nonce: unknown): string {
  if (nonce === undefined || nonce === null || nonce === '') return ''
  if (typeof nonce === 'string' && /^[\w+/=-]+$/.test(nonce)) return ` nonce="${nonce}"`
  throw fault('FST_TH_OPTION', `The CSP nonce is ${show(nonce)}.`, 'Make `assets.nonce` give the bare value, in base64 or hex.')
}
