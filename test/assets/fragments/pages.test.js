// Boosted pages, the back button and injected markup, in Chromium.
import { minify } from 'html-minifier-terser'
import t from 'tap'
import { browserTest } from '../../support/browser.js'
import { DRIVERS, openSite } from './support.js'

const TO_REPORT = ['end clock 0', 'chart', 'draw r', 'start clock r', 'start vote r']
const TO_HOME = ['end clock r', 'end vote r', 'home', 'start clock 0']

browserTest(t, 'pages', async (t, browser) => {
  for (const driver of ['htmx 2', 'htmx 4']) {
    for (const csp of [true, false]) {
      await t.test(`${driver} boosts and goes back, ${csp ? 'with' : 'without'} CSP`, async t => {
        const { page, logOf, takeLog, style, problems } = await openSite(t, browser, driver, { csp, production: csp })
        const go = steps => logOf(() => page.evaluate(steps => history.go(steps), steps))
        t.same(await logOf(() => page.click('#report')), TO_REPORT)
        t.equal(await style(), '1px,2px,3px')
        t.same(await go(-1), TO_HOME)
        t.equal(await page.textContent('h1'), 'Home')
        t.same(await go(1), TO_REPORT.filter(step => step !== 'chart'))
        t.same(await logOf(() => page.click('#home')), TO_HOME)

        await page.reload()
        await takeLog()
        t.same(await go(-1), TO_REPORT, 'after a reload, the page before it brings its files again')
        t.same(problems, [])
      })
    }
  }

  for (const driver of DRIVERS) {
    await t.test(`${driver} runs nothing that was injected`, async t => {
      const { app, swap, page, requests } = await openSite(t, browser, driver)
      // All that can be known beforehand: the keys of the page and of an earlier reply, and how tags and instances look.
      const earlier = await app.inject('/view/chart?n=0')
      const keys = [earlier.headers['tag-helpers-key'], await page.locator('script[data-th-key]').first().getAttribute('data-th-key'), '']
      const attribute = /data-th-clock-\w+/.exec(earlier.body)[0]
      const forged = keys.map(key => `<script data-th-key="${key}">log.push("evil")</script><script data-th-key="${key}" src="/_assets/evil.js"></script>` +
        `<style data-th-key="${key}">#box { top: 9px }</style>`).join('') + `<p ${attribute}='${keys[0]}{"n":"evil"}'></p><p ${attribute}='{"n":"evil"}'></p>`
      const attempts = [
        { before: forged, inside: forged, after: forged },
        { inside: '<script src="/_assets/evil.js" ' }, { after: '<script src="/_assets/evil.js" a=' }, { after: '<script>log.push("evil");`' },
        { before: '<img name="currentScript"><form id="tagHelpers"></form><base href="/evil/">' }
      ]
      for (const [n, attempt] of attempts.entries()) {
        const log = await swap(`/view/chart?${new URLSearchParams({ n, ...attempt })}`)
        t.ok(log.includes(`draw ${n}`))
        t.notMatch(log.join(), 'evil')
        t.equal(await page.locator('#box').evaluate(box => getComputedStyle(box).top), '1px')
      }
      t.same(requests.filter(url => /^[^?]*evil/.test(url)), [])
    })
  }

  await t.test('a reply from another origin is lent no nonce', async t => {
    const { page, takeLog } = await openSite(t, browser, 'fetch')
    await page.evaluate(() => {
      const response = new Response('<script data-th-key="k">log.push("evil")</script>', { headers: { 'tag-helpers-key': 'k' } })
      return window.tagHelpers.swap(window.box, Object.defineProperty(response, 'url', { value: 'https://other.invalid/' }))
    })
    t.same(await takeLog(), [])
  })

  await t.test('minified replies', async t => {
    const htmlMinifierOptions = { collapseWhitespace: true, removeAttributeQuotes: true, removeComments: true, minifyJS: true, decodeEntities: true }
    const { swap, problems } = await openSite(t, browser, 'htmx 2', { options: { useHtmlMinifier: { minify }, htmlMinifierOptions } })
    t.same(await swap('/view/chart?n=1'), ['chart', 'draw 1', 'start clock 1', 'start vote 1'])
    t.same(problems, [])
  })

  await t.test('without the loader or CSP, htmx runs the tags itself and instances still start', async t => {
    const { send, page, takeLog, problems } = await openSite(t, browser, 'htmx 4', { csp: false, assets: { fragments: false } })
    await send('/raw?source=<x-vote n="1" />')
    await page.waitForFunction(() => window.log.length > 0)
    await send('/raw?source=<x-vote n="2" />')
    t.same(await takeLog(), ['start vote 1', 'end vote 1', 'start vote 2'])
    t.same(problems, [])
  })
})
