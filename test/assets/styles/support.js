// Ways to read the sheets of a page, and what a browser makes of them.
import { urlsOf } from '../files/support.js'

/** The text of a page's sheets, without comments. */
export async function cssOf (app, html) {
  const sheets = urlsOf(html).filter(url => url.includes('.css'))
  const texts = await Promise.all(sheets.map(async url => (await app.inject(url)).body))
  return texts.join('\n').replace(/\/\*[^]*?\*\//g, '')
}

export function styleOf (page, selector, property) {
  return page.locator(selector).evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property)
}

/** An error's code and place. */
export function placeOf ({ code, template, line, column }) {
  return `${code} ${template}:${line}:${column}`
}
