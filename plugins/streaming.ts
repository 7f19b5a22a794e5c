// The streaming plugin: `<defer>` and `reply.viewStream`.
import { finished } from 'node:stream'
import type { FastifyInstance, FastifyReply } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import type { Suite } from '../lib/app/suite.js'
import type { Views } from '../lib/app/views.js'
import type { Declaration } from '../lib/assets/declare/declaration.js'
import { bundle } from '../lib/files/client/loader.js'
import { heldFile, type AssetFile } from '../lib/files/file.js'
import { startOfHead } from '../lib/html/document.js'
import { anything, shape } from '../lib/support/checks.js'
import { fault } from '../lib/support/errors.js'
import { partsOf } from '../lib/streaming/parts.js'
import { PartPrinter } from '../lib/streaming/print.js'
import { PartQueue } from '../lib/streaming/queue.js'
import { refuseLateHeaders, unbuffered } from '../lib/streaming/reply.js'
import { canStream, noScriptTag, STREAM_HEADERS } from '../lib/streaming/request.js'
import { PageStream } from '../lib/streaming/stream.js'
import { deferTag } from '../lib/streaming/tag.js'
import type {} from './index.js'
import { pagesFor, stateOf } from './request-state.js'
import { kMakeCsrfToken, suiteOf, withSuite } from './suite.js'
import { renderers } from './views.js'

declare module 'fastify' {
  interface FastifyReply {
    /** Sends the page as soon as all outside `<defer>` is ready, and each deferred part when that is. */
    viewStream (page: string | { raw: string }, data?: object): FastifyReply
  }
}

const checkOptions = shape({ prefix: anything, logLevel: anything, logSerializers: anything })

/** The script of streamed pages. Sibling contexts may each have this plugin, yet share one main plugin. */
const scripts = new WeakMap<object, AssetFile>()

async function streaming (app: FastifyInstance, options: object): Promise<void> {
  checkOptions(options, '')

  // An `onSend` hook may fail, and what is sent in place of the stream is not compressed.
  app.addHook('onError', async (request, reply) => {
    if (stateOf(request)?.streamed !== undefined) reply.removeHeader('content-encoding')
  })

  await withSuite(app, 'streaming', async suite => {
    if (!scripts.has(suite.assets)) await install(app, suite)

    suite.register(views => {
      const name = nameOf(views)

      app.decorateReply(`${name}Stream`, async function (this: FastifyReply, page: unknown, data?: object) {
        // A context further in may have views of its own.
        const nearest = suiteOf(this.server)?.views.find(each => nameOf(each) === name) ?? views
        return this.send(await payloadOf(this, nearest, page, data).catch((error: unknown) => error))
      })
    })
  })
}

async function install (app: FastifyInstance, suite: Suite): Promise<void> {
  const script = heldFile('_stream.js', await bundle('stream/index'))
  suite.assets.files.store.addLasting(script)
  scripts.set(suite.assets, script)
  suite.register(({ tags }) => tags.addElement('defer', deferTag(app.log, suite.assets.production)))
}

function nameOf ({ settings }: Views): string {
  return settings.given.propertyName ?? 'view'
}

/** A stream, or the whole page if no part of it is late. */
async function payloadOf (reply: FastifyReply, views: Views, page: unknown, data?: object): Promise<unknown> {
  const render = renderers.get(views)!
  const pages = pagesFor(reply.request, views.assets)
  pages.varyOn(STREAM_HEADERS)
  if (!scripts.has(views.assets) || !canStream(reply)) return render(reply, all => views.page(page, all), data)

  const earlier = pages.collector.declaredAfter(0)
  let queue: PartQueue | undefined
  pages.assembler.isStreamed = true

  try {
    const html = await render(reply, variables => running => {
      queue = new PartQueue(partsOf(running, reply.log))
      return views.page(page, variables)(running)
    }, data)

    const whole = pages.finish(html)
    queue!.expectFrom(whole)
    if (!queue!.isEmpty) return streamOf(reply, views, whole, queue!, earlier)

    queue!.close(unwanted)
    return whole
  } catch (error) {
    queue?.close(unwanted)
    throw error
  }
}

function streamOf (reply: FastifyReply, views: Views, html: string, queue: PartQueue, earlier: Declaration[]): unknown {
  const { request, raw, log } = reply
  const state = stateOf(request)!
  const { pages } = state
  const script = (attribute: string): string => pages.collector.printer.loaderTag(scripts.get(views.assets)!, attribute)

  // Our script comes before all others, which then find `DOMContentLoaded` as it has arranged that.
  const at = startOfHead(html)
  const start = noScriptTag(request) + script(` data-th-stream="${queue.token}"`)

  const stream = new PageStream(html.slice(0, at) + start + html.slice(at), {
    queue,
    printer: new PartPrinter(pages, queue.parts.render, earlier, queue.token),
    afterPage: script(' data-th-end'),
    patience: views.engine.limits.timeout,
    onStall () {
      log.warn('The client has stopped reading a streamed page, so its connection is closed.')
      raw.destroy()
    }
  })
  state.streamed = stream
  makeCsrfToken(reply)
  const allowHeaders = refuseLateHeaders(reply)

  stream.once('end', () => {
    allowHeaders()
    for (const warning of views.settings.production ? [] : pages.warnings()) log.warn(warning)
  })
  finished(raw, () => {
    if (!stream.readableEnded) queue.parts.render.giveUp(unwanted())
    allowHeaders()
    queue.close(unwanted)
    stream.destroy()
  })
  return unbuffered(reply, stream)
}

/** A late part may have a form, and a new visitor's secret goes into a cookie. */
function makeCsrfToken (reply: FastifyReply & { [kMakeCsrfToken]?: () => void }): void {
  try {
    reply[kMakeCsrfToken]?.()
  } catch {
    // The page may have no form. If it has one, that fails in the same way.
  }
}

function unwanted (): Error {
  return fault('FST_TH_ABORTED', 'The reply has ended, so this part is not finished.', 'Nothing needs doing.')
}

/** Adds `<defer>` and `reply.viewStream`. It needs the main plugin. */
export default fastifyPlugin(streaming, { name: 'fastify-tag-helpers/streaming', fastify: '5.x' })
