// Serves sitemap.xml, and its parts when one file is not enough, in constant memory.
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FastifyReply } from 'fastify'
import { sendStream } from '../downloads/send.js'
import { isSource, SourceStream, type Encoder, type Source } from '../downloads/stream.js'
import { escapeText } from '../html/escape.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { SITEMAP_LIMIT } from './options.js'
import { pickParams, unfit, type Site } from './site.js'
import type { NavNode } from './tree.js'
import type { RouteParams, SitemapOptions } from './types.js'

interface Page {
  readonly node: NavNode
  readonly entry: RouteParams
  /** The values from `sitemap.params` that go with the entry. */
  readonly shared: RouteParams
}

const XML = 'application/xml; charset=utf-8'
const NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9'
const W3C_DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d))?$/
/** How many pages are passed over before other requests get a turn. */
const STRIDE = 2048

export class Sitemap {
  readonly #size: number
  readonly #shared: Array<[string, unknown[]]>

  /** `prefix` is that of the Fastify context. */
  constructor (private readonly site: Site, private readonly prefix: string, { size = SITEMAP_LIMIT, params = {} }: SitemapOptions) {
    this.#size = size
    this.#shared = Object.entries(params).map(([name, values]) => [name, [...values]])
  }

  /** The first tag depends on the number of pages. Counting them first spares holding 50,000 URLs for each client. */
  async sendRoot (reply: FastifyReply): Promise<FastifyReply> {
    const total = await skip(this.#pages(), Infinity, reply)
    if (total === undefined) return reply.send()
    if (total <= this.#size) return this.#sendPages(reply, this.#pages())
    const parts = Array.from({ length: Math.ceil(total / this.#size) }, (_, index) => `${this.site.baseUrl}${this.prefix}/sitemap-${index + 1}.xml`)
    return sendXml(reply, 'sitemapindex', parts, url => `<sitemap><loc>${escapeText(url)}</loc></sitemap>\n`)
  }

  /** Parts count from 1. */
  async sendPart (reply: FastifyReply, part: number): Promise<FastifyReply> {
    const pages = this.#pages()
    if (await skip(pages, (part - 1) * this.#size, reply) === undefined) return reply.send()
    const first = await pages.next()
    if (!first.done) return this.#sendPages(reply, pages, first.value)
    reply.callNotFound()
    return reply
  }

  #sendPages (reply: FastifyReply, pages: AsyncGenerator<Page, void>, first?: Page): FastifyReply {
    return sendXml(reply, 'urlset', limit(pages, this.#size, first), page => this.#print(page))
  }

  async * #pages (): AsyncGenerator<Page, void> {
    for (const node of this.site.tree.walk()) {
      if (!isListed(node)) continue
      const shared = this.#shared.filter(([name]) => node.pattern!.names.includes(name))
      if (node.entries === undefined) {
        const pages = combine(shared, {}).map(values => ({ node, entry: {}, shared: values }))
        // Without entries, nothing says which values a route's own params take.
        yield * pages.filter(page => typeof this.#path(page) === 'string')
        continue
      }
      for await (const entry of await entriesOf(node)) {
        if (!isRecord(entry)) throw fault('FST_TH_ROUTE_PARAM', `An entry of ${label(node)} is ${show(entry)}.`, 'Give an object of params, such as { id: 3 }.')
        for (const values of combine(shared, entry)) yield { node, entry, shared: values }
      }
    }
  }

  #path ({ node, entry, shared }: Page): ReturnType<Site['path']> {
    return this.site.path(node, pickParams(node.pattern!.names, entry, shared, this.site.defaults()))
  }

  #print (page: Page): string {
    const path = this.#path(page)
    if (typeof path !== 'string') throw unfit(page.node, path)
    return `<url><loc>${escapeText(this.site.baseUrl + path)}</loc>${lastModified(page)}</url>\n`
  }
}

function isListed (node: NavNode): boolean {
  const isPage = node.title !== undefined || node.entries !== undefined
  return node.pattern !== undefined && node.linkable && node.guards.length === 0 && (node.sitemap ?? isPage)
}

async function entriesOf (node: NavNode): Promise<Source> {
  const entries = typeof node.entries === 'function' ? await node.entries() : node.entries
  if (isSource(entries)) return entries
  throw fault('FST_TH_ROUTE_PARAM', `The \`entries\` of ${label(node)} gave ${show(entries)}.`, 'Return a list, a generator or a stream of params.')
}

/** Each combination of the shared values that `entry` leaves open. */
function combine (shared: Array<[string, unknown[]]>, entry: RouteParams): RouteParams[] {
  let combinations: RouteParams[] = [{}]
  for (const [name, values] of shared) {
    if (entry[name] === undefined) combinations = combinations.flatMap(others => values.map(value => ({ ...others, [name]: value })))
  }
  return combinations
}

function lastModified ({ node, entry: { lastmod } }: Page): string {
  if (lastmod === undefined || lastmod === null) return ''
  const text: unknown = lastmod instanceof Date ? lastmod.toJSON() : lastmod
  if (typeof text === 'string' && W3C_DATE.test(text)) return `<lastmod>${text}</lastmod>`
  throw fault('FST_TH_ROUTE_PARAM', `An entry of ${label(node)} has the \`lastmod\` ${show(lastmod)}.`, 'Give a Date, or text such as "2025-03-01".')
}

/** Passes over `count` pages, and tells how many there were. Undefined when the client has left. */
async function skip (pages: AsyncGenerator<Page, void>, count: number, reply: FastifyReply): Promise<number | undefined> {
  let left = reply.raw.destroyed === true
  reply.raw.once('close', () => { left = true })
  let skipped = 0
  while (!left && skipped < count && !(await pages.next()).done) {
    if (++skipped % STRIDE === 0) await nextTurn()
  }
  if (!left) return skipped
  await pages.return()
  return undefined
}

/** At most `count` pages. It is no generator, because one that has not started would not pass `return` on. */
function limit (pages: AsyncGenerator<Page, void>, count: number, first: Page | undefined): AsyncIterableIterator<Page> {
  let taken = 0
  return {
    [Symbol.asyncIterator] () { return this },
    next: async () => ++taken > count ? pages.return() : taken === 1 && first ? { value: first } : pages.next(),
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

function label ({ id, source }: NavNode): string {
  return `\`${id}\` (${source})`
}
