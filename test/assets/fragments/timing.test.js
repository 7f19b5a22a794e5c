// Fragments that meet a page which is still loading or has lost a file, and pages that take each other's place.
import t from 'tap'
import { browserTest } from '../../support/browser.js'
import { layout } from '../files/support.js'
import { openSite, raw } from './support.js'

const page = main => `{% extends "base.njk" %}{% block main %}${main}{% endblock %}`
const logs = name => `export default (root, { n = '' }) => { log.push('start ${name} ' + root.localName + n); return () => log.push('end ${name}' + n) }`
const files = {
  'views/async.njk': page('<scripts src="/chart.js" async />'),
  'views/plain.njk': page('<scripts src="/chart.js" />'),
  'views/early.njk': page(`<scripts priority="5"><script>tagHelpers.swap(box, fetch("/view/chart?n=e"))</script><script src="/one.js"></script></scripts>
    <scripts src="/chart.js" defer />`),
  'views/solo.njk': layout('<scripts src="/log.js" at="head" /><scripts src="/htmx.js" />'),
  'views/solo.client.js': logs('solo'),
  'views/linked.njk': page('<a id="solo" hx-boost="true" href="/view/solo">solo</a>'),
  'views/components/tip.njk': '{% client n=n %}{{ slot }}',
  'views/components/tip.client.js': logs('tip')
}
const ofChart = log => log.filter(entry => /^(?:chart|draw)/.test(entry))

browserTest(t, 'timing', async (t, browser) => {
  await t.test('the page\'s own scripts', async t => {
    const { page, origin, swap, takeLog, problems } = await openSite(t, browser, 'fetch', { files })
    /** Holds a file back until the page has a fragment's markup. */
    const holdBack = url => page.route(url, async route => {
      await page.waitForSelector('#box button')
      await route.continue()
    }, { times: 1 })

    await holdBack(/chart-\w+\.js/)
    await page.goto(`${origin}/view/async`, { waitUntil: 'domcontentloaded' })
    t.same(ofChart(await swap('/view/chart?n=1')), ['chart', 'draw 1'], 'an async file that is on its way is waited for')

    await holdBack(/one-\w+\.js/)
    await page.goto(`${origin}/view/early`)
    await page.waitForFunction(() => window.loads === 1)
    t.same(ofChart(await takeLog()), ['chart', 'draw e'], 'one that the parser has yet to reach runs once')
    t.same(problems, [])
  })

  await t.test('a script that the page failed to load', async t => {
    const { page, origin, swap, takeLog, failing } = await openSite(t, browser, 'fetch', { files })
    failing.add('/chart-')
    await page.goto(`${origin}/view/plain`)
    await takeLog()
    t.same(await swap(raw('<scripts src="/chart.js" /><scripts src="/two.js" />')), ['two'], 'it holds nothing up while it fails')
    failing.clear()
    t.same(ofChart(await swap('/view/chart?n=2')), ['chart', 'draw 2'], 'and does not count as loaded')
  })

  await t.test('what is swapped in', async t => {
    const { page, swap, problems } = await openSite(t, browser, 'fetch', { files })
    const source = raw('<x-tip n="1"><x-tip n="2"><b></b></x-tip></x-tip><scripts><script type="module">log.push("module")</script><script>log.push("next")</script></scripts>')
    t.same(await swap(source), ['module', 'next', 'start tip b1', 'start tip b2'], 'an inline module keeps its place, and instances may share an element')
    t.same(await swap(raw('<p></p>')), ['end tip1', 'end tip2'])
    await page.evaluate(() => window.tagHelpers.swap(window.box, Response.json({ message: '<b>typed</b>' })))
    t.equal(await page.locator('#box').textContent(), '{"message":"<b>typed</b>"}', 'JSON stays text')
    t.same(problems, [])
  })

  for (const driver of ['htmx 2', 'htmx 4']) {
    await t.test(`${driver}: the instance on the <html> of a boosted page`, async t => {
      const { page, origin, logOf, takeLog, problems } = await openSite(t, browser, driver, { files })
      await page.goto(`${origin}/view/linked`)
      await takeLog()
      t.same(await logOf(() => page.click('#solo')), ['start solo html'])
      t.same(await logOf(() => page.evaluate(() => window.history.back())), ['end solo'])
      t.same(problems, [])
    })
  }
})
