// What collecting, ordering and injecting 60 assets costs, against the same page with its tags written by hand.
import * as page from './pages/assets/page.js'
import { folderWith, ourApp } from './support/apps.js'
import { measure, printTable, sameOutput } from './support/measure.js'

const byHand = page.written
const SCRIPT = '<script>start({{ widgets.length }})</script>'
const withLast = (files, text) => ({ ...files, 'layout.njk': files['layout.njk'].replace('</body>', `${text}</body>`) })
const publicFiles = Object.fromEntries(page.data.widgets.flatMap((_, id) => [[`js/w${id}.js`, `w(${id})`], [`css/w${id}.css`, `.w${id}{}`]]))

async function viewOf (files, assets) {
  const app = await ourApp(folderWith(files), { assets })
  await app.ready()
  return () => app.view('page', page.data)
}

/** The page that the collector prints, with its tags as text in the layout. */
async function writtenOut (view) {
  const [, styles, scripts] = /<\/title>([^]*)<\/head>[^]*<\/section>([^]*)<\/body>/.exec(await view())
  return { ...byHand, 'layout.njk': byHand['layout.njk'].replace(/<link[^]*(?=<\/head>)/, styles).replace(/<script[^]*(?=<\/body>)/, scripts) }
}

const hashed = await viewOf(page.ours, { root: folderWith(publicFiles), integrity: true })
const cases = {
  'URLs as written': [await viewOf(page.ours), await viewOf(byHand)],
  'hashed, with integrity': [hashed, await viewOf(await writtenOut(hashed))],
  'with inline code from data': [await viewOf(withLast(page.ours, `<scripts priority="-1">${SCRIPT}</scripts>`)), await viewOf(withLast(byHand, `\n${SCRIPT}`))]
}

const rows = [['', 'collected, µs', 'by hand, µs', 'on top']]
for (const [name, [collected, written]] of Object.entries(cases)) {
  await sameOutput({ collected, written })
  const times = await measure({ collected, written })
  rows.push([name, times.collected.toFixed(1), times.written.toFixed(1), `${Math.round((times.collected / times.written - 1) * 100)}%`])
}
printTable(page.title, rows)
