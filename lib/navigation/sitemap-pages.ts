// Lists the pages of a sitemap. It leaves out, with a warning, what would make the file invalid.
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FastifyReply, RouteOptions } from 'fastify'
import { isSource, type Source } from '../downloads/stream.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { looksLikeDate, toLastmod } from './lastmod.js'
import { noUrl, pickParams, type Site } from './site.js'
import { describeNode, type NavNode } from './tree.js'
import type { RouteParams } from './types.js'
import { isAbsent, Unfit } from './url.js'

export interface Page {
  readonly node: NavNode
  /** `Unfit` for an entry with a mistake in it, which is an error for the file that would print it. */
  readonly url: string | Unfit
  /** As the entry has it. Most pages are only counted, so it is not made text until it is printed. */
  readonly lastmod?: unknown
}

/** The option `sitemap.params`, as pairs of a name and its values. */
export type SharedParams = ReadonlyArray<readonly [string, readonly unknown[]]>

/** Counts the pages of one reading. Those before `start` are only counted, since a `yield` costs more than a URL. */
class Counter {
  count = 0

  constructor (private readonly start: number) {}

  /** Counts one more page, and tells whether it is wanted. */
  add (): boolean {
    this.count++
    return this.count > this.start
  }
}

/** The protocol wants a URL of fewer than 2,048 characters. */
const MAX_URL_LENGTH = 2047
/** How many entries are read before other requests get a turn. */
const STRIDE = 2048

/** The pages for one request, which may read them twice. */
export class SitemapPages {
  /** The client has left, so reading ends early. */
  isAbandoned: boolean
  readonly #warned = new Set<string>()

  /** `prefixParams` are those in the path of the sitemap itself. */
  constructor (
    private readonly site: Site,
    private readonly shared: SharedParams,
    private readonly prefixParams: RouteParams,
    private readonly reply: FastifyReply
  ) {
    this.isAbandoned = reply.raw.destroyed === true
    reply.raw.once('close', () => { this.isAbandoned = true })
  }

  async count (): Promise<number> {
    const counter = new Counter(Infinity)
    // No page is wanted, so the first step reads to the end.
    await this.#read(counter).next()
    return counter.count
  }

  /** The pages after the first `start`. */
  read (start = 0): AsyncGenerator<Page, void> {
    return this.#read(new Counter(start))
  }

  /** The text of a page's `lastmod`, if it has one that is valid. */
  lastmodOf ({ node, lastmod }: Page): string | undefined {
    if (isAbsent(lastmod)) return undefined

    const text = toLastmod(lastmod)
    if (text === undefined) this.#warn(node, 'date', () => wrongLastmod(node, lastmod))
    return text
  }

  async * #read (counter: Counter): AsyncGenerator<Page, void> {
    const { host } = new URL(this.site.baseUrl!)
    for (const node of this.site.tree.walk()) {
      if (this.isAbandoned) return
      if (!isListed(node, host)) continue

      const shared = this.shared.filter(([name]) => node.pattern!.names.includes(name))
      if (node.entries === undefined) yield * this.#withoutEntries(node, shared).filter(() => counter.add())
      else yield * this.#withEntries(node, shared, counter)
    }
  }

  /** Nothing says which values such a route's own params take, so it is listed only if they are all filled. */
  #withoutEntries (node: NavNode, shared: SharedParams): Page[] {
    const urls = combine(shared, {}).map(values => this.#url(node, {}, values))
    return urls.filter(url => typeof url === 'string').map(url => ({ node, url }))
  }

  async * #withEntries (node: NavNode, shared: SharedParams, counter: Counter): AsyncGenerator<Page, void> {
    let count = 0
    let firstLastmod: unknown
    let hasOnlyNonDates = true
    for await (const given of await entriesOf(node)) {
      count++
      if (count % STRIDE === 0) await nextTurn()
      if (this.isAbandoned) return

      const entry = checkEntry(node, given)
      const { lastmod } = entry
      firstLastmod ??= lastmod
      hasOnlyNonDates &&= !isAbsent(lastmod) && !looksLikeDate(lastmod)

      for (const values of combine(shared, entry)) {
        const url = this.#url(node, entry, values)
        if (url instanceof Unfit && url.cause === 'value') this.#warn(node, 'page', () => noUrl(node, url))
        else if (counter.add()) yield { node, url, lastmod }
      }
    }
    // That is a mistake in the code, and not one bad record.
    if (count > 0 && hasOnlyNonDates) throw wrongLastmod(node, firstLastmod)
  }

  #url (node: NavNode, entry: RouteParams, shared: RouteParams): string | Unfit {
    const { names } = node.pattern!
    const path = this.site.path(node, pickParams(names, entry, shared, this.prefixParams, this.site.defaults()))
    if (path instanceof Unfit) return path

    const url = this.site.baseUrl + path
    if (url.length <= MAX_URL_LENGTH) return url
    const problem = `${show(url)} has ${url.length} characters, and a sitemap takes ${MAX_URL_LENGTH}.`
    return new Unfit('value', names, problem, 'Shorten it.')
  }

  /** Once for a route, since a table may have thousands of such records. */
  #warn (node: NavNode, leftOut: 'page' | 'date', explain: () => Error): void {
    const key = `${leftOut} ${node.id}`
    if (this.#warned.has(key)) return
    this.#warned.add(key)
    this.reply.log.warn(`${explain().message} The sitemap leaves out each such ${leftOut}.`)
  }
}

function isListed (node: NavNode, host: string): boolean {
  const isPage = node.title !== undefined || node.entries !== undefined
  const isPublic = node.guards.length === 0 && node.getRoutes.some(route => answersCrawlers(route, host))
  return isPublic && (node.sitemap ?? isPage)
}

/** A crawler asks `host`, and sends no `Accept-Version`. */
function answersCrawlers ({ constraints }: RouteOptions, host: string): boolean {
  if (constraints?.version !== undefined) return false
  const wanted: unknown = constraints?.host
  if (wanted instanceof RegExp) return host.search(wanted) !== -1
  return wanted === undefined || wanted === host
}

async function entriesOf (node: NavNode): Promise<Source> {
  const entries = typeof node.entries === 'function' ? await node.entries() : node.entries
  if (isSource(entries)) return entries
  const problem = `The \`entries\` of ${describeNode(node)} gave ${show(entries)}.`
  throw fault('FST_TH_ROUTE_PARAM', problem, 'Return a list, a generator or a stream of params.')
}

function checkEntry (node: NavNode, entry: unknown): RouteParams {
  if (isRecord(entry)) return entry
  const problem = `An entry of ${describeNode(node)} is ${show(entry)}.`
  throw fault('FST_TH_ROUTE_PARAM', problem, 'Give an object of params, such as { id: 3 }.')
}

/** Each combination of the shared values that `entry` leaves open. */
function combine (shared: SharedParams, entry: RouteParams): RouteParams[] {
  let combinations: RouteParams[] = [{}]
  for (const [name, values] of shared) {
    if (entry[name] !== undefined) continue
    combinations = combinations.flatMap(others => values.map(value => ({ ...others, [name]: value })))
  }
  return combinations
}

function wrongLastmod (node: NavNode, value: unknown): Error {
  const problem = `An entry of ${describeNode(node)} has the \`lastmod\` ${show(value)}.`
  return fault('FST_TH_ROUTE_PARAM', problem, 'Give a Date, or text such as "2025-03-01".')
}
