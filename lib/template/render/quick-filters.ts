// Filters of Nunjucks that component libraries apply to whole blocks of markup, with the same results in less time.
import { escapeText } from '../../html/escape.js'
import { stock, type Environment, type Filter } from '../parse/nunjucks.js'
import { isText, withSafetyOf } from './text.js'

const { SafeString } = stock.runtime

/** What is neither text nor the usual argument goes to Nunjucks's own filter, errors and all. */
export function addQuickFilters (env: Environment): void {
  const stockTrim = env.filters.trim!
  const stockIndent = env.filters.indent!
  const stockEscape = env.filters.escape!
  const escape: Filter = value => typeof value === 'string' ? new SafeString(escapeText(value)) : stockEscape(value)
  env.addFilter('escape', escape).addFilter('e', escape)

  // Nunjucks trims with a pattern that takes quadratic time on a long run of white space.
  env.addFilter('trim', value => {
    return isText(value) ? withSafetyOf(value, value.toString().trim()) : stockTrim(value)
  })

  env.addFilter('indent', (value, width = 4, indentsFirst) => {
    if (!isText(value) || value === '' || !isCount(width)) return stockIndent(value, width, indentsFirst)

    const space = ' '.repeat(width)
    const text = value.toString().replaceAll('\n', `\n${space}`)
    return withSafetyOf(value, indentsFirst ? space + text : text)
  })
}

function isCount (value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value > 0
}
