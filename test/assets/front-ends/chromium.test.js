// The table of cases in Chromium: each front end, with and without Alpine and a nonce.
import t from 'tap'
import { browserTest, openPage } from '../../support/browser.js'
import { nameOf, runCases } from './cases.js'
import { FRONT_ENDS } from './site.js'

const EXTENDED = [
  { frontEnd: 'htmx 2', extensions: ['htmx-ext-head-support/head-support.js'] },
  { frontEnd: 'htmx 4', extensions: ['htmx.org/dist/ext/hx-head.js', 'htmx.org/dist/ext/hx-alpine-compat.js', 'htmx.org/dist/ext/hx-history-cache.js'] }
]

browserTest(t, 'front ends', async (t, browser) => {
  for (const frontEnd of FRONT_ENDS) {
    for (const [alpine, nonce] of [[false, false], [true, false], [false, true], [true, true]]) {
      const setup = { frontEnd, alpine, nonce }
      await t.test(nameOf(setup), async t => runCases(t, await openPage(t, browser), setup))
    }
  }

  for (const setup of EXTENDED) {
    await t.test(`${setup.frontEnd} with its extensions`, async t => runCases(t, await openPage(t, browser), { ...setup, alpine: true }))
  }
})
