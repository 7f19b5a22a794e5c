// A streamed page that Turbo or a boosted link leaves, and that the Back button returns to.
import t from 'tap'
import { folderWith, listen } from '../support/app.js'
import { browserTest, openPage } from '../support/browser.js'
import { library } from '../support/library.js'
import { until } from './site.js'
import { addRoutes, documentWith, streamingApp, USER_AGENT } from './support.js'

t.setTimeout(180_000)

const LIBRARIES = {
  Turbo: '@hotwired/turbo/dist/turbo.es2017-umd.js',
  'htmx 2': 'htmx2/dist/htmx.min.js',
  'htmx 4': 'htmx.org/dist/htmx.min.js'
}

const pageWith = content => documentWith(`
  <scripts src="/library.js" at="head" />
  <scripts at="head"><script>document.addEventListener('DOMContentLoaded', () => { self.isReady = true })</script></scripts>
  <a href="/whole/other" hx-boost="true">Next</a>
  <main>${content}</main>`)

const VIEWS = {
  'page.njk': pageWith('<defer><x-wait gate="part"><x-hello /></x-wait><x-slot name="fallback">wait</x-slot></defer>'),
  'other.njk': pageWith('other'),
  'components/hello.njk': '<p>hello</p>',
  'components/hello.css': 'p { color: rgb(1, 2, 3) }',
  'components/hello.client.js': 'export default root => { root.textContent = "started" }'
}

const shows = (page, text) => until(page, `document.querySelector("main").textContent === "${text}"`)

async function openStreamedPage (t, browser, script, fragments) {
  const root = folderWith(t, { 'library.js': library(script) })
  const { app, gates } = await streamingApp(t, VIEWS, { assets: { root, fragments } })
  addRoutes(app)

  const { page, problems } = await openPage(t, browser, { userAgent: USER_AGENT })
  await page.goto(`${await listen(app)}/stream/page`, { waitUntil: 'commit' })
  await shows(page, 'wait')
  await until(page, 'self.isReady')
  await page.evaluate('self.isFirstDocument = true')
  return { page, problems, gates }
}

async function goOn (t, page) {
  await page.evaluate('document.querySelector("a").click()')
  await shows(page, 'other')
  t.ok(await page.evaluate('self.isFirstDocument'), 'the library made the visit')
}

async function goBack (page, hasLoader) {
  await page.evaluate('history.back()')
  await until(page, 'document.querySelector("main p") !== null')
  if (!hasLoader) return

  await shows(page, 'started')
  await until(page, 'getComputedStyle(document.querySelector("p")).color === "rgb(1, 2, 3)"')
}

async function leaveAndReturn (t, browser, script, hasLoader) {
  await t.test('after the last part', async t => {
    const { page, problems, gates } = await openStreamedPage(t, browser, script, hasLoader)
    gates.open('part')
    await shows(page, 'started')
    await until(page, 'document.querySelector("meta[name=turbo-cache-control], [data-hx-history]") === null')

    await goOn(t, page)
    await goBack(page, hasLoader)
    t.same(problems, [])
  })

  await t.test('before a part has come', async t => {
    const { page, problems, gates } = await openStreamedPage(t, browser, script, hasLoader)
    await goOn(t, page)

    gates.open('part')
    await until(page, 'document.readyState === "complete"')
    t.equal(await page.textContent('main'), 'other', 'the part stays out of the next page')

    await goBack(page, hasLoader)
    t.same(problems, [])
  })
}

browserTest(t, 'Chromium', async (t, browser) => {
  for (const [name, script] of Object.entries(LIBRARIES)) {
    await t.test(`${name} with the loader`, t => leaveAndReturn(t, browser, script, true))
    await t.test(`${name} alone`, t => leaveAndReturn(t, browser, script, false))
  }
})
