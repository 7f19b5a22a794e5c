// Renders each page with each engine, after checking that all give the same bytes. `node bench/render.js cards` runs one page.
import { folderWith, ourApp, stockApp } from './support/apps.js'
import { measure, printTable, sameOutput, times } from './support/measure.js'
import { etaPage, kitaPage } from './support/rivals.js'

async function contestantsOf (page) {
  const { data, roots = [] } = page
  const view = app => () => app.view('page', data)
  const direct = render => () => render(data)
  const contestants = { ours: view(await ourApp([folderWith(page.ours), ...roots])) }
  contestants['Nunjucks macros'] = view(await stockApp([folderWith(page.macros), ...roots]))
  if (page.eta) contestants.Eta = direct(etaPage(page.eta))
  if (page.kita) contestants['@kitajs/html'] = direct(kitaPage(page.kita))
  if (page.byHand) contestants['hand-written'] = direct(page.byHand)
  return contestants
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : ['cards', 'tree', 'assets', 'govuk']) {
  const page = await import(`./pages/${name}.js`)
  const contestants = await contestantsOf(page)
  const html = await sameOutput(contestants)
  const result = await measure(contestants)
  printTable(`${page.title} (${(html.length / 1000).toFixed(1)} kB)`, [
    ['', 'µs', 'time against ours'],
    ...Object.entries(result).map(([contestant, time]) => [contestant, time.toFixed(1), times(time / result.ours)])
  ])
}
