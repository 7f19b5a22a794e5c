// `currentUrl()`: this page's URL with some of its query changed, for paging, sorting and filters.
import type { FastifyRequest } from 'fastify'
import { Fact } from '../helpers/facts.js'
import { isRecord, show } from '../support/checks.js'
import { fault } from '../support/errors.js'
import { localUrl } from '../support/local-url.js'
import { buildQuery, Unfit } from './url.js'

const URL_OF_REQUEST = new Fact('url', request => request.originalUrl)

/** What is not changed stays as the client wrote it, in its place. With no request there is only the query. */
export function currentUrl (asking: FastifyRequest | undefined, changes: unknown = {}): string {
  if (!isRecord(changes)) {
    throw fault('FST_TH_ARGUMENT', `currentUrl() was given ${show(changes)}.`, 'Name each param: currentUrl(page=2).')
  }

  const request = URL_OF_REQUEST.from(asking)
  const [, path = '', query = ''] = /^([^?#]*)\??([^#]*)/.exec(request === undefined ? '' : localUrl(request)) ?? []
  const changed = new Map(Object.entries(changes).map(([name, value]) => [name, pairsFor(name, value)]))
  const pairs: string[] = []

  for (const pair of query.split('&')) {
    const [name = ''] = new URLSearchParams(`&${pair}`).keys()
    pairs.push(changed.get(name) ?? pair)
    if (changed.has(name)) changed.set(name, '')
  }

  const all = [...pairs, ...changed.values()].filter(pair => pair !== '').join('&')
  return all === '' ? path : `${path}?${all}`
}

/** `page + 1` may be NaN by a visitor's `?page=x`, which must not fail the page. */
function pairsFor (name: string, value: unknown): string {
  const pairs = buildQuery({ [name]: value }, [], unfit => unfit.cause === 'value' ? '' : unfit)
  if (!(pairs instanceof Unfit)) return pairs

  throw fault('FST_TH_ROUTE_PARAM', `currentUrl() has no URL: ${pairs.problem}`, pairs.fix)
}
