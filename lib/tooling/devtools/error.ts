// What the error page shows of an error.
import { join } from 'node:path'
import type { Suite } from '../../app/suite.js'
import { describeLocation, isFault, type Location, type TagHelpersError } from '../../support/errors.js'
import { locationOf } from '../../template/parse/source.js'
import { highlight, type Line } from './highlight.js'

interface Excerpt extends Location {
  place: string
  lines: Line[]
  /** What stands before the column. Unseen, it brings a mark to the right place, however wide its letters are. */
  indent: string
}

/** Of a longer chain, as recursion makes, the middle is left out. */
const INNER_LINKS = 8
const OUTER_LINKS = 4

/** How many lines are shown before and after the one that is marked. */
const LINES_AROUND_ERROR = 5
const LINES_AROUND_LINK = 1

const CLIENT_CODE = /\.(?:[cm]?[jt]s|css)$/

/** Another error is the app's to show, and so is one that a template meant for the client, such as a 404. */
export function isForDevelopers (error: unknown): error is TagHelpersError {
  return isFault(error) && error.statusCode >= 500
}

export function wantsPage (accept: string | undefined): boolean {
  if (accept === undefined || accept.includes('text/html')) return true
  return accept.includes('*/*') && !accept.includes('json')
}

export function describeError (suite: Suite, error: TagHelpersError): Record<string, unknown> {
  const location = locationOf(error)
  return {
    code: error.code,
    status: error.statusCode,
    problem: error.problem,
    fix: error.fix,
    excerpt: location && excerpt(location, location.source.text, LINES_AROUND_ERROR),
    chain: describeChain(suite, error),
    stack: stackOfCause(error)
  }
}

/** The helpers and components that were rendering, innermost first. */
function describeChain (suite: Suite, error: TagHelpersError): object[] {
  const { chain = [] } = error
  const location = locationOf(error)
  const hidden = Math.max(0, chain.length - INNER_LINKS - OUTER_LINKS)

  return chain.toSpliced(INNER_LINKS, hidden).map((link, index) => {
    const text = link.template === location?.template ? location.source.text : readTemplate(suite, link.template)
    const after = index === INNER_LINKS - 1 ? hidden : 0
    return { tag: link.tag, after, ...excerpt(link, text, LINES_AROUND_LINK) }
  })
}

function stackOfCause (error: TagHelpersError): string | undefined {
  // The stack of a syntax error is that of the parser.
  if (error.code !== 'FST_TH_RENDER') return undefined

  let { cause } = error
  while (isFault(cause)) cause = cause.cause
  return cause instanceof Error ? cause.stack : undefined
}

function excerpt ({ template, line, column }: Location, text: string, around: number): Excerpt {
  const allLines = text === '' ? [] : highlight(text, !CLIENT_CODE.test(template))
  const lines = allLines.filter(({ number }) => Math.abs(number - line) <= around)

  const marked = text.split('\n')[line - 1] ?? ''
  const place = describeLocation({ template, line, column })
  return { template, line, column, place, lines, indent: marked.slice(0, column - 1) }
}

/** A link in a chain has only the name of its file. */
function readTemplate ({ views }: Suite, template: string): string {
  for (const { engine: { loader } } of views) {
    const roots = [...loader.searchPaths, ...loader.packageRoots]
    const path = roots.map(root => join(root, template)).find(candidate => loader.holds(candidate))
    if (path !== undefined) return loader.read(path).text
  }
  return ''
}
