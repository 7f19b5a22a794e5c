// Renders the devtools' own pages, with an engine of their own, so that their templates and the app's never meet.
import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { secretsFor } from '../../assets/print/secrets.js'
import type { AssetSystem } from '../../assets/system.js'
import { removeHeaders } from '../../downloads/send.js'
import { Html } from '../../html/markup.js'
import { ownPath } from '../../support/own-files.js'
import { standaloneViews } from '../standalone.js'
import { changePolicies } from './policy.js'

/** What an error handler may have said of the body that the error page replaces. */
const STALE_HEADERS = [
  'content-length', 'content-encoding', 'content-disposition', 'etag', 'location',
  'content-security-policy-report-only'
]

/** A param in the path of a route, with its pattern if it has one. */
const PARAM = /:(\w+)(?:\([^/]*\))?/g

export function readOwn (name: string): string {
  return readFileSync(ownPath(`tooling/devtools/${name}`), 'utf8')
}

export class DevPages {
  readonly #views = standaloneViews({
    root: ownPath('tooling/devtools/templates'),
    defaultContext: {
      theme: new Html(readOwn('theme.css')),
      script: new Html(readOwn('../../browser/devtools.js').replace(/^\/\/# .*/m, ''))
    }
  })

  /** `mount` is the path of the pages as routes have it. */
  constructor (private readonly assets: AssetSystem, private readonly mount: string) {}

  /** The path of the pages for this request, which fills the parameters of a Fastify prefix. */
  base ({ params }: FastifyRequest): string {
    const values: Record<string, string | undefined> = Object(params)
    return this.mount.replace(PARAM, (_, name: string) => encodeURIComponent(values[name] ?? '_'))
  }

  /** Sets the reply's headers, and gives its body. */
  async render (reply: FastifyReply, name: string, data: Record<string, unknown>): Promise<string> {
    // With the app's nonces, the page also works where a later hook puts the app's policy back.
    const secrets = secretsFor(this.assets.options, reply.request, reply)
    const nonce = { script: nonceFrom(secrets.scriptNonce), style: nonceFrom(secrets.styleNonce) }
    const html = await this.#renderTemplate(name, data, { nonce, base: this.base(reply.request) })

    removeHeaders(reply, STALE_HEADERS)
    reply.headers({
      'content-type': 'text/html; charset=utf-8',
      'cache-control': 'no-store',
      'x-frame-options': 'SAMEORIGIN',
      'content-security-policy': ownPolicy(nonce)
    })
    return html
  }

  #renderTemplate (name: string, data: Record<string, unknown>, shared: Record<string, unknown>): Promise<string> {
    const views = this.#views
    return new Promise((resolve, reject) => {
      const start = views.page(`${name}.njk`, { ...data })
      views.run(views.newPages(), shared, start, (error, page) => page ? resolve(page.html) : reject(error))
    })
  }
}

/** The value in a printed `nonce` attribute, or a new one where the app has none. */
function nonceFrom (attribute: string): string {
  return /"(.+)"/.exec(attribute)?.[1] ?? randomBytes(16).toString('hex')
}

/** The pages bring a strict policy of their own, since the app's may forbid frames. */
function ownPolicy (nonce: { script: string, style: string }): string {
  return [
    'default-src \'none\'',
    `script-src 'nonce-${nonce.script}'`,
    `style-src 'nonce-${nonce.style}'`,
    'img-src data:',
    'frame-src \'self\'',
    'frame-ancestors \'self\'',
    'base-uri \'none\''
  ].join('; ')
}

/** An example runs under the app's own policy, as the component will. Only the gallery must be able to show it. */
export function allowFraming (reply: FastifyReply): void {
  changePolicies(reply, policy => policy.replace(/frame-ancestors[^;]*/gi, 'frame-ancestors \'self\''))
  reply.headers({ 'x-frame-options': 'SAMEORIGIN', 'cache-control': 'no-store' })
}
