// Apps whose deferred parts end when a test says so, and a client that reads a reply as it comes.
import { once } from 'node:events'
import { get } from 'node:http'
import { createGunzip } from 'node:zlib'
import streaming from 'fastify-tag-helpers/streaming'
import { appWith } from '../support/app.js'

/** That of a headless browser counts as a crawler's. */
export const USER_AGENT = 'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36'
export const BROWSER = { 'user-agent': USER_AGENT, accept: 'text/html' }

export const documentWith = body => `<!doctype html><html><head><link rel="icon" href="data:,"><styles render /><scripts render at="head" /></head><body>${body}<scripts render /></body></html>`

/** Promises by name, which the test settles. */
export class Gates {
  /** The signal that each `<x-wait>` was given. */
  signals = {}
  #gates = new Map()

  wait (name) {
    return this.#gate(name).promise
  }

  open (...names) {
    for (const name of names) this.#gate(name).resolve()
  }

  fail (name) {
    this.#gate(name).reject(new Error(`${name} is broken`))
  }

  reset () {
    this.#gates.clear()
  }

  #gate (name) {
    if (!this.#gates.has(name)) {
      const gate = {}
      gate.promise = new Promise((resolve, reject) => Object.assign(gate, { resolve, reject }))
      gate.promise.catch(() => {})
      this.#gates.set(name, gate)
    }
    return this.#gates.get(name)
  }
}

/** `<x-wait gate="a">` prints its body when that gate opens. `logs` has the warnings and errors. */
export async function streamingApp (t, files = {}, options = {}, serverOptions = {}) {
  const logs = []
  const logger = { level: 'warn', stream: { write: line => logs.push(JSON.parse(line)) } }
  const app = await appWith(t, { 'components/wait.njk': '{% props gate %}{{ slot }}', ...files }, options, { logger, ...serverOptions })
  await app.register(streaming)

  const gates = new Gates()
  app.tagHelpers.component('wait', {
    async load ({ gate }, { signal }) {
      gates.signals[gate] = signal
      await gates.wait(gate)
    }
  })
  return { app, gates, logs }
}

/** `/stream/page` and `/whole/page` render `page.njk`. */
export function addRoutes (app, data = {}) {
  app.route({ method: ['GET', 'POST'], url: '/stream/:page', handler: (request, reply) => reply.viewStream(request.params.page, data) })
  app.get('/whole/:page', (request, reply) => reply.viewAsync(request.params.page, data))
}

/** `until(text)` waits for that text and `rest()` for the end. Each gives what has come since the last call. */
export async function open (url, headers = {}) {
  const request = get(url, { headers: { ...BROWSER, ...headers }, agent: false })
  const [response] = await once(request, 'response')
  const body = response.headers['content-encoding'] === 'gzip' ? response.pipe(createGunzip()) : response
  const chunks = body.setEncoding('utf8')[Symbol.asyncIterator]()

  async function until (wanted) {
    let text = ''
    while (wanted === undefined || !text.includes(wanted)) {
      const { done, value } = await chunks.next()
      if (done && wanted !== undefined) throw new Error(`The reply ended without ${wanted}: ${text}`)
      if (done) break
      text += value
    }
    return text
  }

  return { status: response.statusCode, headers: response.headers, until, rest: () => until(), leave: () => response.destroy() }
}

/** The late parts in a piece of a reply. */
export function partsIn (text) {
  const decode = value => value.replaceAll('&#39;', '\'').replaceAll('&amp;', '&')
  const parts = text.matchAll(/data-th-json='([^']*)' data-th-html='([^']*)'/g)
  return Array.from(parts, ([, json, html]) => ({ ...JSON.parse(decode(json)), html: withPlainRanges(decode(html)) }))
}

/** The body of a page, with brackets for the comments around each fallback. */
export function bodyOf (text) {
  return withPlainRanges(/<body>([^]*?)(?:<script[^>]* data-th-end|<\/body>)/.exec(text)[1])
}

function withPlainRanges (html) {
  return html.replace(/<!--!\w+:\d+-->/g, '[').replace(/<!--!\/\w+:\d+-->/g, ']')
}
