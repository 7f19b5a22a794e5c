// Short ways to render source text, and to read HTML back.
import { parseFragment } from 'parse5'
import { appWith, failure } from './app.js'

/** An app with these files, and functions that render raw templates on it. */
export async function viewsWith (t, files, options, serverOptions) {
  const app = await appWith(t, files, options, serverOptions)
  const view = (raw, data) => app.view({ raw }, data)
  return { app, view, fail: (raw, data) => failure(view(raw, data)) }
}

/** Asserts each `[source, expected, data]`. */
export async function table (t, view, rows) {
  for (const [source, expected, data] of rows) t.equal(await view(source, data), expected, source)
}

/** Asserts the code, line and column of each `[source, code, line, column]`. The code is given without `FST_TH_`. */
export async function errorTable (t, fail, rows) {
  for (const [source, code, line, column] of rows) {
    const error = await fail(source)
    t.same([error.code, error.line, error.column], [`FST_TH_${code}`, line, column], source)
  }
}

/** The attributes of the first element, as a parser reads them. */
export function attributesOf (html) {
  return Object.fromEntries(parseFragment(html).childNodes.find(node => node.attrs).attrs.map(({ name, value }) => [name, value]))
}

/** The `src` or `href` of each script and link, and the text of each inline script, in order. */
export function assetsIn (html) {
  return [...html.matchAll(/<(?:script|link)\b[^>]*?(?:src|href)="([^"]*)"|<script[^>]*>([^<]*)/g)].map(match => match[1] ?? match[2])
}

/** Nunjucks options with an async filter `later`, which gives its input after `ms`. */
export const withLater = {
  onConfigure: env => env.addFilter('later', (value, ...rest) => setTimeout(rest.at(-1), rest.length > 1 ? rest[0] : 1, null, value), true)
}
