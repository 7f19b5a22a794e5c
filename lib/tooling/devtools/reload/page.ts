// Puts the script of live reload into a page, in a way that the page's CSP allows.
import type { FastifyReply } from 'fastify'
import { ERROR_HEADER } from '../../../browser/reload/state.js'
import { browserCode } from '../../../files/client/plugins.js'
import { loadEsbuild } from '../../../files/esbuild.js'
import { toAttributes } from '../../../html/attributes.js'
import { startOfHead } from '../../../html/document.js'
import { printElement } from '../../../html/element.js'
import { changePolicies, policyOf } from '../policy.js'

export interface ScriptOptions {
  /** The path of the devtools. */
  base: string
  version: number
  /** The app's, for a policy that is not in a header. */
  nonce: string | undefined
}

const SCRIPT_NONCE = /script-src[^;,]*'nonce-([\w+/=-]+)'/i
const DEFAULT_NONCE = /default-src[^;,]*'nonce-([\w+/=-]+)'/i
const HOST = /^[\w.-]+(?::\d+)?$/

/** For the error page of a fragment: the script is to open it over the page, and htmx is not to swap it in. */
export function markAsError (reply: FastifyReply): void {
  reply.headers({ [ERROR_HEADER]: 'true', 'hx-reswap': 'none ignoreTitle:true' })
}

export async function buildScript (): Promise<string> {
  const { build } = await loadEsbuild()
  const { outputFiles } = await build({
    entryPoints: [browserCode('reload/index')],
    bundle: true,
    format: 'iife',
    tsconfigRaw: {},
    write: false
  })
  return outputFiles[0]!.text
}

/** The page with the script before all others, so that they all use the `fetch` that it has wrapped. */
export function withScript (html: string, reply: FastifyReply, { base, version, nonce }: ScriptOptions): string {
  const { method, host } = reply.request
  const policy = policyOf(reply)

  const attrs = toAttributes({
    src: `${base}/reload.js`,
    nonce: (SCRIPT_NONCE.exec(policy) ?? DEFAULT_NONCE.exec(policy))?.[1] ?? nonce,
    'data-events': `${base}/events`,
    'data-version': method === 'GET' ? version : undefined
  })

  if (HOST.test(host)) changePolicies(reply, each => allowingConnection(each, `${host}${base}/events`))
  // With a tag that was made without the version, the browser would keep a page that then reloads for ever.
  reply.removeHeader('etag').removeHeader('last-modified').removeHeader('content-length')

  const at = startOfHead(html)
  return html.slice(0, at) + printElement('script', attrs, '') + html.slice(at)
}

/** Lets this one URL through and no other, so that the app's own requests meet the policy as in production. */
function allowingConnection (policy: string, url: string): string {
  const directives = policy.split(';').map(directive => directive.trim().split(/\s+/))
  const named = (wanted: string): string[] | undefined => directives.find(([name]) => name?.toLowerCase() === wanted)

  const own = named('connect-src')
  const sources = (own ?? named('default-src'))?.slice(1)
  if (sources === undefined || sources.includes('\'self\'')) return policy

  const allowing = ['connect-src', ...sources.filter(source => source !== '\'none\''), url]
  return [...directives.filter(directive => directive !== own), allowing].map(words => words.join(' ')).join('; ')
}
