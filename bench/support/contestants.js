// Makes the contestants of a page, each a function that renders it, and checks that they give the same HTML.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { parse, serialize } from 'parse5'
import { ourApp, stockApp } from './apps.js'
import { sameOutput } from './measure.js'

function nunjucksOptions ({ filters = {}, globals = {} }) {
  return {
    onConfigure (env) {
      for (const [name, filter] of Object.entries(filters)) env.addFilter(name, filter)
      for (const [name, value] of Object.entries(globals)) env.addGlobal(name, value)
    }
  }
}

export async function ourAppFor (page) {
  const app = await ourApp(join(page.folder, 'ours'), { options: nunjucksOptions(page) })
  for (const [name, load] of Object.entries(page.loads ?? {})) app.tagHelpers.component(name, { load })
  return app
}

export function stockAppFor (page) {
  return stockApp(join(page.folder, 'macros'), { options: nunjucksOptions(page) })
}

async function rivalsOf (page) {
  const { etaPage, kitaPage, markoPage, sveltePage } = await import('./rivals.js')
  const rivals = { Marko: await markoPage(page), Svelte: await sveltePage(page), Eta: etaPage(page) }
  if (existsSync(join(page.folder, 'kita.jsx'))) rivals.Kita = await kitaPage(page)
  return rivals
}

/** Without `rivals`, only ours, the macros and concatenation take part. */
export async function contestantsOf (page, { rivals = true } = {}) {
  const ours = await ourAppFor(page)
  const stock = await stockAppFor(page)
  const renderers = {
    ours: data => ours.view('page', data),
    macros: data => stock.view('page', data),
    ...rivals && await rivalsOf(page),
    concatenation: page.concat
  }
  return Object.fromEntries(Object.entries(renderers).map(([name, render]) => [name, () => render(page.data)]))
}

function sortAttributes (node) {
  node.attrs?.sort((a, b) => a.name.localeCompare(b.name))
  node.childNodes?.forEach(sortAttributes)
}

/** Evens out what Marko and Svelte decide themselves: hydration comments, quotes, entities, the order of attributes. */
function normalise (html) {
  const document = parse(html.replace(/<!--.*?-->/g, ''))
  sortAttributes(document)
  return serialize(document)
}

/** Fails unless Marko and Svelte give the same document as ours, and the others the same bytes. Gives ours. */
export async function sameHtml (contestants) {
  const { Marko, Svelte, ...exact } = contestants
  const html = await sameOutput(exact)
  if (Marko !== undefined) await sameOutput({ ours: contestants.ours, Marko, Svelte }, normalise)
  return html
}
