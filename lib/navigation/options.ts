// Checks the plugin's options and each route's `config.nav`.
import { isNodeStream, isSource } from '../downloads/stream.js'
import {
  anything, boolean, callback, isRecord, listOf, number, object, recordOf, rule, shape, text, type Check
} from '../support/checks.js'
import { fault, isFault } from '../support/errors.js'

/** The most URLs that the sitemap protocol allows in one file. */
export const SITEMAP_LIMIT = 50_000

const title = rule('a string that is not empty, or a function', isTitle)
const entries = rule(
  'a list, or a function that gives an iterable; a generator or a stream can be read only once',
  value => typeof value === 'function' || isRereadable(value)
)
const link = rule('a URL that starts with "/", "#", "https:", "http:", "mailto:" or "tel:"', isLink)
const origin = rule('an origin with no path, such as "https://example.org"', isOrigin)

const NODE_FIELDS = {
  id: text,
  parent: text,
  title,
  order: number,
  menu: boolean,
  allow: callback,
  data: object
}

const routeNav = shape({ ...NODE_FIELDS, params: callback, entries, sitemap: boolean }, ['id'])

const sitemap = shape({
  params: recordOf(rule('a list of one string or number or more', isListOfValues)),
  size: rule(`a whole number from 1 to ${SITEMAP_LIMIT}`, isSitemapSize)
})

const pluginOptions: Check = shape({
  baseUrl: origin,
  translate: callback,
  nodes: listOf(shape({ ...NODE_FIELDS, url: link }, ['id', 'title'])),
  defaultParams: rule('an object or a function', value => typeof value === 'function' || isRecord(value)),
  sitemap: (value, path) => {
    if (value !== false) sitemap(value, path)
  },
  // Fastify hands its own options of `register` on to the plugin.
  prefix: anything,
  logLevel: anything,
  logSerializers: anything
})

export function checkOptions (options: { baseUrl?: unknown, sitemap?: unknown }): void {
  pluginOptions(options, '')
  if (options.sitemap && options.baseUrl === undefined) {
    throw fault('FST_TH_OPTION', 'The option `sitemap` needs a `baseUrl`.', 'Add one, such as "https://example.org".')
  }
}

/** `route` names the route in the message. */
export function checkRouteNav (nav: unknown, route: string): void {
  const check = typeof nav === 'string' ? text : routeNav
  try {
    check(nav, 'config.nav')
  } catch (error) {
    throw isFault(error) ? fault(error.code, `${route}: ${error.problem}`, error.fix) : error
  }
}

function isRereadable (value: unknown): boolean {
  return isSource(value) && !('next' in value) && !isNodeStream(value) && !(value instanceof ReadableStream)
}

function isTitle (value: unknown): boolean {
  return typeof value === 'function' || (typeof value === 'string' && value !== '')
}

function isLink (value: unknown): boolean {
  return typeof value === 'string' && /^([/#]|https?:\/\/|mailto:|tel:)/i.test(value)
}

function isOrigin (value: unknown): boolean {
  if (typeof value !== 'string' || !URL.canParse(value)) return false

  const url = new URL(value)
  return /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`
}

function isListOfValues (value: unknown): boolean {
  if (!Array.isArray(value) || value.length === 0) return false
  return value.every(item => typeof item === 'string' || Number.isFinite(item))
}

function isSitemapSize (value: unknown): boolean {
  return typeof value === 'number' && Number.isInteger(value) && value > 0 && value <= SITEMAP_LIMIT
}
