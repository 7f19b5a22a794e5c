// What the error page shows of an error.
import { join } from 'node:path'
import type { Suite } from '../../app/suite.js'
import { describeLocation, isFault, type Location, type TagHelpersError } from '../../support/errors.js'
import { locationOf } from '../../template/parse/source.js'
import { highlight, type Line } from './highlight.js'

interface Excerpt extends Location {
  place: string
  lines: Line[]
  /** What stands before the column. Unseen, it brings a mark to the right place, whatever the width of its letters. */
  indent: string
}

/** Of a longer chain, as recursion makes, the middle is left out. */
const INNER_LINKS = 8
const OUTER_LINKS = 4

/** Another error is the app's to show, and so is one that a template meant for the client, such as a 404. */
export function isForDevelopers (error: unknown): error is TagHelpersError {
  return isFault(error) && error.statusCode >= 500
}

export function wantsPage (accept: string | undefined): boolean {
  return accept === undefined || accept.includes('text/html') || (accept.includes('*/*') && !accept.includes('json'))
}

export function describeError (suite: Suite, error: TagHelpersError): Record<string, unknown> {
  const location = locationOf(error)
  const chain = error.chain ?? []
  const hidden = Math.max(0, chain.length - INNER_LINKS - OUTER_LINKS)
  const links = chain.toSpliced(INNER_LINKS, hidden).map((link, index) => ({
    tag: link.tag,
    after: index === INNER_LINKS - 1 ? hidden : 0,
    ...excerpt(link, link.template === location?.template ? location.source.text : textOf(suite, link.template), 1)
  }))
  let cause = error.cause
  while (isFault(cause)) cause = cause.cause
  return {
    code: error.code,
    status: error.statusCode,
    problem: error.problem,
    fix: error.fix,
    excerpt: location && excerpt(location, location.source.text, 5),
    chain: links,
    // The stack of a syntax error is that of the parser.
    stack: error.code === 'FST_TH_RENDER' && cause instanceof Error ? cause.stack : undefined
  }
}

function excerpt ({ template, line, column }: Location, text: string, around: number): Excerpt {
  const lines = text === '' ? [] : highlight(text, !/\.(?:[cm]?[jt]s|css)$/.test(template)).filter(({ number }) => Math.abs(number - line) <= around)
  const indent = (text.split('\n')[line - 1] ?? '').slice(0, column - 1)
  return { template, line, column, place: describeLocation({ template, line, column }), lines, indent }
}

/** A link in a chain has only the name of its file. */
function textOf ({ views }: Suite, template: string): string {
  for (const { engine: { loader } } of views) {
    const path = [...loader.searchPaths, ...loader.packageRoots].map(root => join(root, template)).find(candidate => loader.holds(candidate))
    if (path !== undefined) return loader.read(path).text
  }
  return ''
}
