// Serves sitemap.xml, and its parts when one file is not enough, in constant memory.
import type { FastifyReply } from 'fastify'
import { sendStream } from '../downloads/send.js'
import { SourceStream, type Encoder, type Source } from '../downloads/stream.js'
import { escapeText } from '../html/escape.js'
import { SITEMAP_LIMIT } from './options.js'
import { parsePattern, type Pattern } from './pattern.js'
import { noUrl, pickParams, type Site } from './site.js'
import { SitemapPages, type Page, type SharedParams } from './sitemap-pages.js'
import type { RouteParams, SitemapOptions } from './types.js'
import { buildPath, Unfit } from './url.js'

type PageReader = AsyncGenerator<Page, void>

const XML = 'application/xml; charset=utf-8'
const NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9'

export class Sitemap {
  readonly #prefix: Pattern
  readonly #size: number
  readonly #shared: SharedParams

  /** `prefix` is that of the Fastify context. It may have params, as `/:lang` does. */
  constructor (private readonly site: Site, prefix: string, { size = SITEMAP_LIMIT, params = {} }: SitemapOptions) {
    this.#prefix = parsePattern(`${prefix}/`)
    this.#size = size
    this.#shared = Object.entries(params).map(([name, values]) => [name, [...values]])
  }

  /** The first tag depends on the number of pages. Counting them first spares holding 50,000 URLs for each client. */
  async sendRoot (reply: FastifyReply): Promise<FastifyReply> {
    const asked = this.#open(reply)
    if (asked === undefined) return notFound(reply)

    const total = await asked.pages.count()
    if (asked.pages.isAbandoned) return reply.send()
    if (total <= this.#size) return this.#sendPages(reply, asked.pages, asked.pages.read())

    const length = Math.ceil(total / this.#size)
    const parts = Array.from({ length }, (_, index) => `${asked.folder}sitemap-${index + 1}.xml`)
    return sendXml(reply, 'sitemapindex', parts, url => `<sitemap><loc>${escapeText(url)}</loc></sitemap>\n`)
  }

  /** Parts count from 1. */
  async sendPart (reply: FastifyReply, part: number): Promise<FastifyReply> {
    const asked = this.#open(reply)
    if (asked === undefined) return notFound(reply)

    const reader = asked.pages.read((part - 1) * this.#size)
    const first = await reader.next()
    if (!first.done) return this.#sendPages(reply, asked.pages, reader, first.value)
    return asked.pages.isAbandoned ? reply.send() : notFound(reply)
  }

  /** The URL of the sitemap's folder, and its pages. Undefined if the request's params give the prefix no URL. */
  #open (reply: FastifyReply): { folder: string, pages: SitemapPages } | undefined {
    const { site } = this
    const params = pickParams(this.#prefix.names, reply.request.params as RouteParams)
    const path = buildPath(this.#prefix, params, site.maxParamLength)
    if (path instanceof Unfit) return undefined
    return { folder: site.baseUrl + path, pages: new SitemapPages(site, this.#shared, params, reply) }
  }

  #sendPages (reply: FastifyReply, pages: SitemapPages, reader: PageReader, first?: Page): FastifyReply {
    return sendXml(reply, 'urlset', limit(reader, this.#size, first), page => printPage(page, pages.lastmodOf(page)))
  }
}

function notFound (reply: FastifyReply): FastifyReply {
  reply.callNotFound()
  return reply
}

function printPage ({ node, url }: Page, lastmod: string | undefined): string {
  if (url instanceof Unfit) throw noUrl(node, url)
  const modified = lastmod === undefined ? '' : `<lastmod>${lastmod}</lastmod>`
  return `<url><loc>${escapeText(url)}</loc>${modified}</url>\n`
}

/** At most `count` pages. It is no generator, because one that has not started would not pass `return` on. */
function limit (pages: PageReader, count: number, first: Page | undefined): AsyncIterableIterator<Page> {
  let taken = 0
  return {
    [Symbol.asyncIterator] () {
      return this
    },
    async next () {
      taken++
      if (taken > count) return pages.return()
      if (taken === 1 && first !== undefined) return { value: first }
      return pages.next()
    },
    return: () => pages.return()
  }
}

function sendXml<T> (reply: FastifyReply, root: string, items: Source<T>, print: (item: T) => string): FastifyReply {
  let text = `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="${NAMESPACE}">\n`
  const encoder: Encoder<T> = {
    add (item) {
      const line = print(item)
      text += line
      return line.length
    },
    take (last) {
      const chunk = last ? `${text}</${root}>\n` : text
      text = ''
      return chunk
    }
  }
  return sendStream(reply.type(XML), new SourceStream(items, encoder))
}
