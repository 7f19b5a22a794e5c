// Renders the devtools' own pages. They have an engine of their own, so that they and the app know nothing of each other's templates.
import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { secretsFor } from '../../assets/print/secrets.js'
import type { AssetSystem } from '../../assets/system.js'
import { removeHeaders } from '../../downloads/send.js'
import { Html } from '../../html/markup.js'
import { ownPath } from '../../support/own-files.js'
import { standaloneViews } from '../standalone.js'

/** What an error handler may have said of the body that the error page replaces. */
const STALE_HEADERS = [
  'content-length', 'content-encoding', 'content-disposition', 'etag', 'location', 'content-security-policy-report-only'
]

export function readOwn (name: string): string {
  return readFileSync(ownPath(`tooling/devtools/${name}`), 'utf8')
}

export class Pages {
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
    return this.mount.replace(/:(\w+)(?:\([^/]*\))?/g, (_, name: string) => encodeURIComponent((params as Record<string, string | undefined>)[name] ?? '_'))
  }

  /**
   * Sets the reply's headers, and gives its body. The page brings a strict policy of its own, since the app's may forbid
   * frames. It has the app's nonces where there are any, and so also works where something later puts that policy back.
   */
  async render (reply: FastifyReply, name: string, data: Record<string, unknown>): Promise<string> {
    const secrets = secretsFor(this.assets.options, reply.request, reply)
    const [script, style] = [secrets.scriptNonce, secrets.styleNonce].map(attribute => /"(.+)"/.exec(attribute)?.[1] ?? randomBytes(16).toString('hex'))
    const html = await new Promise<string>((resolve, reject) => {
      const views = this.#views
      const shared = { nonce: { script, style }, base: this.base(reply.request) }
      const start = views.page(`${name}.njk`, { ...data })
      views.run(views.newPages(), shared, start, (error, page) => page ? resolve(page.html) : reject(error))
    })
    removeHeaders(reply, STALE_HEADERS)
    reply.headers({
      'content-type': 'text/html; charset=utf-8',
      'cache-control': 'no-store',
      'x-frame-options': 'SAMEORIGIN',
      'content-security-policy': `default-src 'none'; script-src 'nonce-${script}'; style-src 'nonce-${style}'; img-src data:; frame-src 'self'; frame-ancestors 'self'; base-uri 'none'`
    })
    return html
  }
}

/** An example runs under the app's own policy, as the component will. Only the gallery must be able to show it. */
export function allowFraming (reply: FastifyReply): void {
  for (const name of ['content-security-policy', 'content-security-policy-report-only']) {
    const policy = reply.getHeader(name)
    if (policy !== undefined) reply.header(name, [policy].flat().join(', ').replace(/frame-ancestors[^;,]*/gi, 'frame-ancestors \'self\''))
  }
  reply.headers({ 'x-frame-options': 'SAMEORIGIN', 'cache-control': 'no-store' })
}
