// Filters of Nunjucks that component libraries apply to whole blocks of markup, with the same results in less time.
import { Json } from '../../html/json.js'
import { isSafe } from '../../html/markup.js'
import { stock, type Environment } from '../parse/nunjucks.js'

/** What is neither text nor the usual argument goes to Nunjucks's own filter, errors and all. */
export function addQuickFilters (env: Environment): void {
  const { trim, indent } = env.filters

  // Nunjucks trims with a pattern that takes quadratic time on a long run of white space.
  env.addFilter('trim', value => isText(value) ? withSafetyOf(value, value.toString().trim()) : trim!(value))

  env.addFilter('indent', (value, width = 4, first) => {
    if (!isText(value) || value === '' || !Number.isInteger(width) || (width as number) < 1) return indent!(value, width, first)
    const space = ' '.repeat(width as number)
    return withSafetyOf(value, (first ? space : '') + value.toString().replaceAll('\n', `\n${space}`))
  })
}

export function isText (value: unknown): value is string | object {
  return typeof value === 'string' || isSafe(value)
}

/** `text` as the same kind of value as `original`. */
export function withSafetyOf (original: unknown, text: string): unknown {
  if (typeof original === 'string') return text
  return original instanceof Json ? new Json(text) : new stock.runtime.SafeString(text)
}
