// Puts what a request has collected into its reply, as that is sent.
import type { FastifyInstance, FastifyReply } from 'fastify'
import type { NunjucksOptions } from '../lib/app/options.js'
import { KEY_HEADER } from '../lib/assets/print/secrets.js'
import { varyWith } from '../lib/reply/fragments.js'
import type { Pages } from '../lib/reply/pages.js'
import { isJsonPayload } from '../lib/reply/payload.js'
import { noteFirstRender, stateOf } from './request-state.js'

/** The reply's own `send`, once ours stands in front of it. */
const kSend = Symbol('fastify-tag-helpers.send')

type Reply = FastifyReply & { [kSend]?: ((payload?: unknown) => FastifyReply) | null }

export function registerFinishing (app: FastifyInstance, production: boolean): void {
  app.decorateReply(kSend, null)

  app.addHook('onSend', (request, reply, payload, done) => {
    const state = stateOf(request)
    if (state === undefined) return done()

    const { pages, minify } = state
    if (pages.vary !== undefined) reply.header('vary', varyWith(reply.getHeader('vary'), pages.vary))
    if (pages.isEmpty) return done()
    if (state.streamed !== undefined && typeof payload !== 'string') return done()

    let html: unknown
    try {
      html = finish(pages, reply, payload)
      for (const warning of production ? [] : pages.warnings(html)) request.log.warn(warning)
    } catch (error) {
      return done(error as Error)
    }
    if (html === payload) return done()

    // An earlier hook may have described the text as it was.
    reply.removeHeader('etag').removeHeader('content-length')
    if (minify === undefined) return done(null, html)
    Promise.resolve(String(html)).then(minify).then(minified => done(null, minified), done)
  })
}

/** The first render of a request calls this. */
export function bindReply (pages: Pages, reply: FastifyReply, options: NunjucksOptions = {}): void {
  const { request } = reply
  pages.collector.reply = reply
  noteFirstRender(request)
  finishWhenSent(reply)

  const { useHtmlMinifier: minifier, htmlMinifierOptions, pathsToExcludeHtmlMinifier: excluded } = options
  if (minifier === undefined || excluded?.includes(request.routeOptions.url!)) return

  stateOf(request)!.minify = html => minifier.minify(html, htmlMinifierOptions as never)
}

/**
 * Hooks that were added before ours, such as that of @fastify/etag, must see the final text too. So a reply that
 * rendered is finished as it is sent, and our hook adds only what was declared even later.
 */
export function finishWhenSent (reply: Reply): void {
  if (reply[kSend] !== null) return

  reply[kSend] = reply.send
  reply.send = sendFinished
}

export function isHtmlReply (reply: FastifyReply): boolean {
  return /^text\/html\b/i.test(String(reply.getHeader('content-type')))
}

function sendFinished (this: Reply, payload?: unknown): FastifyReply {
  return this[kSend]!(finishedPayload(this, payload))
}

/** An error is given as the payload, which is how Fastify is told of one. */
function finishedPayload (reply: FastifyReply, payload: unknown): unknown {
  const state = stateOf(reply.request)
  if (state === undefined || state.pages.isEmpty) return payload

  // A render sets the type, but its result may be sent as a part of JSON.
  if (isJsonPayload(payload) && isHtmlReply(reply)) reply.removeHeader('content-type')
  // A minifier may be async, so with one all is left to the hook.
  if (state.minify !== undefined) return payload

  try {
    return finish(state.pages, reply, payload)
  } catch (error) {
    return error
  }
}

/** Only the loader can take assets out of a reply of Turbo streams. */
function takesAssets (pages: Pages, reply: FastifyReply): boolean {
  if (isHtmlReply(reply)) return true

  const hasLoader = pages.collector.system.files.loader !== undefined
  return hasLoader && /^text\/vnd\.turbo-stream\.html\b/i.test(String(reply.getHeader('content-type')))
}

function finish (pages: Pages, reply: FastifyReply, payload: unknown): unknown {
  // An empty reply stays empty, unless it is a render that only declared assets.
  const hasText = typeof payload === 'string' && (payload !== '' || pages.has(''))
  const finished = hasText && takesAssets(pages, reply) ? pages.finish(payload) : payload

  const key = pages.collector.keyForLoader
  if (key !== undefined) reply.header(KEY_HEADER, key)
  return finished
}
